"""Accuracy of an answer that can be judged without the log."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from reference.cases import Case
from reference.checks.scales import by_digits
from reference.checks.verdict import Verdict
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import Text, say

Distance = Callable[[Any, Any], float]
ERROR = ("error", say("Error of the answer"))


def relative_distance(answer: Any, right: Any) -> float:
    """In units of the right answer's size, or of 1 where that is less. Words and None are
    either equal or infinitely far apart."""
    if isinstance(right, tuple):
        return float(np.max(list(map(relative_distance, answer, right))))
    if answer is None or right is None or isinstance(right, str):
        return 0.0 if type(answer) is type(right) and answer == right else np.inf
    if np.shape(answer) != np.shape(right):
        return np.inf
    return float(np.linalg.norm(answer - right)) / max(float(np.linalg.norm(right)), 1.0)


def right(
    trials: Sequence[Trial],
    *,
    text: Text,
    tolerance: float = 0.0,
    distance: Distance = relative_distance,
    error: Callable[[Case, Any], float] | None = None,
    mistakes: Sequence[Mistake] = (),
    figure: tuple[str, Text] = ERROR,
) -> Verdict:
    """Within `tolerance` of `case.expected`, or by `error(case, answer)` where many are right.

    A mistake's formula takes the case and gives the answer that the mistake leads to. The one
    that explains the most wrong answers is named, if they are the majority.
    """
    verdict = Verdict()
    if len(trials) > 2 and len({repr(trial.answer) for trial in trials}) == 1:
        same = say("The answer is the same for every case. Work it out from the arguments.")
        verdict.fault(trials, 0.0, "no-work", same)
        return verdict
    errors = {
        trial: error(trial.case, trial.answer)
        if error
        else distance(trial.answer, trial.case.expected)
        for trial in trials
    }
    wrong = [trial for trial in trials if not errors[trial] <= tolerance]
    for trial in wrong:
        mark = by_digits(errors[trial], 1.0, tolerance) if tolerance else 0.0
        verdict.fault(trial, mark, "inaccurate", text)
    explained = [
        [t for t in wrong if distance(t.answer, mistake.formula(t.case)) <= tolerance]
        for mistake in mistakes
    ]
    if explained and 2 * len(alike := max(explained, key=len)) > len(wrong):
        likeliest = mistakes[explained.index(alike)]
        verdict.fault(alike, 1.0, likeliest.code, likeliest.text)
    if tolerance:
        verdict.measure(*figure, errors, theory=tolerance)
    return verdict
