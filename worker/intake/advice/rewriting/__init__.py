"""Tells a student how to turn the method that was found into the task's function."""
