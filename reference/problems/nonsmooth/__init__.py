"""Convex problems that are known through a subgradient, a proximal map or a linear oracle."""
