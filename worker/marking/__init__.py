"""Trials make a score and findings."""
