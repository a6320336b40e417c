"""Taking work in: limits, storing and queueing."""
