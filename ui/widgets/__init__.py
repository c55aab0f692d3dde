"""Inputs, charts and tables, as every page draws them."""
