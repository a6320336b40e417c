"""Grading submissions again, and going back to earlier runs."""
