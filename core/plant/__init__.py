"""Decisions over a whole export."""
