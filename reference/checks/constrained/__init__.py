"""Checks of methods under constraints."""
