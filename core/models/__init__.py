"""One package for each model. None imports another; the loose modules are what some of them share."""
