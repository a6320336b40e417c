"""Reads runs that use a subgradient, a proximal map or a linear oracle."""
