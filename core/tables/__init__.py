"""A user's file becomes a clean table."""
