"""Judges Nesterov's method."""
