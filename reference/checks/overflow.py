"""Answers too large to compute with. Near overflow, what a check works out is the processor's
choice: a sum may be NaN or either infinity, and x/√(1 + x²) is 0."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from reference.checks.verdict import Verdict
from reference.evidence.trial import Trial
from reference.text import say

# Its sixth power is still finite, and no case has a right answer within 30 digits of it.
LARGEST_ANSWER = 1e50


def refuse_overflow(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """Takes back whatever the checks left to such an answer."""
    lucky = [trial for trial in trials if verdict.mark(trial) > 0 and _too_large(trial.answer)]
    text = say("The answer is so large that computing with it overflows.")
    verdict.fault(lucky, 0.0, "inaccurate", text)


def _too_large(answer: Any) -> bool:
    if isinstance(answer, tuple):
        return any(map(_too_large, answer))
    return isinstance(answer, float | np.ndarray) and not np.all(np.abs(answer) < LARGEST_ANSWER)
