"""Who changed what in a course."""
