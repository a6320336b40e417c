"""Grading runs, from the queue to the stored report."""
