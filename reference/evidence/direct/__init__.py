"""Searches that are followed point by point, from the run's own interval, simplex or step."""
