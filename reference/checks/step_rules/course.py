"""How a search for one step went wrong."""

from collections.abc import Sequence

from reference.checks.verdict import Verdict
from reference.evidence.trial import Trial


def diagnose(trials: Sequence[Trial]) -> Verdict:
    return Verdict()
