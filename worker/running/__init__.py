"""A program and a case make a trial: the oracle, the answer, and the variants of a task."""
