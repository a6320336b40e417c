"""Reads a call log into iterates, probes and proposals. It gives no marks and has no sentences."""
