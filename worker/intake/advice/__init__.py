"""Reads a student's source and, where it cannot be graded, says what to change."""

from worker.intake.advice.names import missing_function
from worker.intake.advice.parsing import parse_source
from worker.intake.advice.signatures import check_signature, check_signatures
from worker.intake.advice.syntax import syntax_rejection

__all__ = [
    "check_signature",
    "check_signatures",
    "missing_function",
    "parse_source",
    "syntax_rejection",
]
