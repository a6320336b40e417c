"""The probes of a search on an interval."""
