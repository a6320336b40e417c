"""Due dates, extensions, lateness and manual overrides."""
