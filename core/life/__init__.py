"""Life distributions, life records, and fitting one to the other."""
