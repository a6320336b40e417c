"""A contest's entry beside its baselines: digits, marks and findings."""
