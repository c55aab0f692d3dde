"""What everything else stands on: errors, limits, text, and what a study, a model and a summary are."""
