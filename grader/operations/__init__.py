"""Running an install: health, metrics, logs, the doctor and backups."""
