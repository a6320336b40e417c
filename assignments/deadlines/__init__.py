"""Due dates, by group and extended, weeks off, lateness and manual overrides."""
