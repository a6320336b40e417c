"""Checks of random methods, and of those that make a given number of steps."""
