"""The work that was handed in, and who may see it."""
