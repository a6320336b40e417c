"""Checks of descent in n dimensions: what all such methods share, and conjugate directions."""
