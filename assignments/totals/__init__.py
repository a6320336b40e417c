"""A course total from the assignments' points, on the instructor's scale and with its letter."""
