"""Reads the runs of the methods that keep no matrix: L-BFGS and truncated Newton."""
