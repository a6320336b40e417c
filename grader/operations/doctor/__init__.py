"""Checks of an install, each with what to do when it fails."""
