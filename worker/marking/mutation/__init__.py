"""Grades mutants of the right solutions, to see how well a task notices and explains a slip."""
