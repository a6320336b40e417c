"""Why differences gave no number at all."""

from collections.abc import Sequence

from reference.checks.answers.difference_formulas import misplaced
from reference.checks.verdict import Verdict
from reference.evidence.trial import Failure, Trial


def diagnose(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    lost = [trial for trial in trials if trial.failure is Failure.ARITHMETIC]
    if course := misplaced(lost):
        verdict.fault(lost, 1.0, *course)
    return verdict
