"""Families of test problems whose minimiser is known by construction."""
