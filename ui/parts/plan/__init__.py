"""The plant plan's own inputs and results."""
