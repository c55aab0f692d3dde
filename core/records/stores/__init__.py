"""What a stores list and its movements mean."""
