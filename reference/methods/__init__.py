"""Building blocks that several reference solvers share."""
