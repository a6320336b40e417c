"""Checks of the rules that choose one step along a direction."""
