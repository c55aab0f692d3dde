"""The parts of the stores page."""
