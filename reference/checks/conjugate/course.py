"""How a method that only multiplies by a matrix went wrong."""

from collections.abc import Sequence

from reference.checks.verdict import Verdict
from reference.evidence.trial import Trial


def diagnose(trials: Sequence[Trial]) -> Verdict:
    return Verdict()
