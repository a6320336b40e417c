"""The parts of the local jail."""
