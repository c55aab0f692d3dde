"""How a table gets onto a page."""
