"""Brent, secant, Nelder–Mead and Hooke–Jeeves: searches that are followed point by point."""
