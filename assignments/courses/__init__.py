"""Courses and who takes part in them."""
