"""Checks of methods that use curvature: Newton's, its relatives, and least squares."""
