"""Checks of the gradient, coordinate and heavy-ball methods."""
