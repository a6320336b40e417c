"""Readings that hold for any method, to set a run beside an instructor's solver's."""
