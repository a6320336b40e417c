"""Reads a program with symbols for its arguments, to find the choices that its author made.

Nothing of the program is compiled, imported or called: its syntax tree is walked for a bounded
number of steps, and a library function is only a name in a table of formulas.
"""

from worker.similarity.symbolic.paths import Choice, choices_of

__all__ = ["Choice", "choices_of"]
