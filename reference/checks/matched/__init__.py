"""Checks of a method that is known only by the runs of an instructor's solver."""
