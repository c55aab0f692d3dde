"""Saved studies, in SQLite or PostgreSQL."""
