"""The iterates of a method in n dimensions."""
