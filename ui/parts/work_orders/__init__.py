"""The parts of the Work orders page."""
