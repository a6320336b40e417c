"""Courses, who takes part in them, and who changed what."""
