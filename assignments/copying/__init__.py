"""A course again, for a new term."""
