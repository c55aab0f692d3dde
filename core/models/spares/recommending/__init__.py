"""The search for better stock levels."""
