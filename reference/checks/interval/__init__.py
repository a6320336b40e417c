"""Checks of searches on an interval."""
