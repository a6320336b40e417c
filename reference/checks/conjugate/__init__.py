"""Checks of conjugate directions and of the methods that only multiply by a matrix."""
