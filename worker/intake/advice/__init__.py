"""Reads a student's source and, where it cannot be graded, says what to change."""

from worker.intake.advice.parsing import parse_source
from worker.intake.advice.review import Review, missing_function
from worker.intake.advice.syntax import syntax_rejection

__all__ = ["Review", "missing_function", "parse_source", "syntax_rejection"]
