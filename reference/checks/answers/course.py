"""Why a formula over the calls' values gave no number at all."""

from collections.abc import Sequence

import numpy as np

from reference.checks.answers.difference_formulas import misplaced
from reference.checks.course import Course, explain
from reference.checks.places import Place, shown
from reference.checks.verdict import Rank, Verdict
from reference.evidence.trial import Failure, Trial
from reference.text import say

ORDINARY = 1e20


def diagnose(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    lost = [trial for trial in trials if trial.failure is Failure.ARITHMETIC]
    by_differences = [t for t in lost if t.log.oracles == ("f",) and "x" in t.case.arguments]
    if course := misplaced(by_differences):
        verdict.fault(by_differences, 1.0, *course)
    else:
        explain(verdict, lost, _own_arithmetic)
    return verdict


def _own_arithmetic(trial: Trial) -> Course | None:
    """Values of ordinary size cannot overflow in a short formula."""
    sizes = (np.abs(call.value).max() for call in trial.log.calls)
    if trial.not_finite is None or not all(size < ORDINARY for size in sizes):
        return None
    detail = say("the answer is {answer}.", answer=shown(trial.not_finite))
    if not np.isinf(trial.not_finite).any():
        text = say(
            "Every call gave an ordinary value, so the NaN arises in your own arithmetic on them, "
            "such as a division by zero or the root of a negative number."
        )
        return Course("undefined-operation", text, Place(trial, None, detail))
    text = say(
        "Every call gave an ordinary value, so the infinity arises in your own arithmetic on "
        "them, such as a division by zero."
    )
    return Course("zero-divisor", text, Place(trial, None, detail), Rank.CAUSE)
