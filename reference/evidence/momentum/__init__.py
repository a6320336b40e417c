"""Reads a run of Nesterov's method: its points ahead, its step and its momentum."""
