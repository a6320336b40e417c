"""A whole install in one file that either database can read."""
