"""Uploads, and the scores that they earn."""
