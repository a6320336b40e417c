"""A contest's rankings: the visible one, and the final one on fresh problems."""
