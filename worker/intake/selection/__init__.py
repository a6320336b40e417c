"""Keeps the function and what it needs, without running anything."""
