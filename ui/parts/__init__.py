"""Each page's own inputs and results."""
