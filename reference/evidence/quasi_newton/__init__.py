"""The matrix of a quasi-Newton run, which no call shows, replayed over its iterates."""
