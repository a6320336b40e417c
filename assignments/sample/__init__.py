"""The sample course of `optgrade demo`."""
