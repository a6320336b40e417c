"""Finds the function that is the method, and fits the task's arguments to it by meaning."""
