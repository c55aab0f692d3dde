"""What moves a decision, for any model."""
