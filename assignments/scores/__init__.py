"""The scores that submissions earn, after lateness and overrides."""
