"""Replays a method whose next iterate follows from the arguments and the iterates so far."""

from collections.abc import Callable, Sequence

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case
from reference.task import Mistake
from reference.text import Text, say
from worker.checks.directions import CONFORMING, MOST_STEPS
from worker.checks.iterates import Rule, path_of
from worker.checks.verdict import WRONG_METHOD, Verdict
from worker.trial import Trial

Formula = Callable[[Case, Matrix, Matrix], Matrix]
"""From the case, the iterates and their gradients (all but the last), the step from each."""

# The same formula in another order of operations differs by 1e-9 of a step at most.
SAME_STEP = 1e-4
FLAWED = 0.25


def replay(
    trials: Sequence[Trial],
    *,
    path: Rule,
    formulas: Sequence[Formula],
    advice: Text,
    mistakes: Sequence[Mistake] = (),
    tolerance: float = SAME_STEP,
) -> Verdict:
    """Most steps must follow one of the `formulas`. Each step is predicted from the student's own
    iterates, so rounding does not pile up. Steps that follow a known mistake get its finding;
    any others are another method."""
    verdict = Verdict()
    moved = [trial for trial in trials if len(path_of(trial, path))]
    if not moved:
        return verdict

    def follows(formula: Formula) -> dict[Trial, np.ndarray]:
        return {trial: _follows(trial, path, formula, tolerance) for trial in moved}

    best = max(map(follows, formulas), key=_share)
    shares = {trial: float(each.mean()) for trial, each in best.items()}
    verdict.measure("recurrence", say("Share of steps that follow the formula"), shares, theory=1.0)
    if _share(best) >= CONFORMING:
        return verdict
    for mistake in mistakes:
        if _share(follows(mistake.formula)) >= CONFORMING:
            verdict.fault(trials, FLAWED, mistake.code, mistake.text)
            return verdict
    text = say(
        "Only {following} of {steps} steps follow the method's formula. {advice}",
        following=sum(int(each.sum()) for each in best.values()),
        steps=sum(each.size for each in best.values()),
        advice=advice,
    )
    verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict


def _follows(trial: Trial, rule: Rule, formula: Formula, tolerance: float) -> np.ndarray:
    path = path_of(trial, rule)
    count = min(len(path), MOST_STEPS)
    predicted = formula(trial.case, path.points[:count], path.gradients[:count])
    miss = np.linalg.norm(path.steps[:count] - predicted, axis=1)
    return np.asarray(miss <= tolerance * np.linalg.norm(predicted, axis=1) + 1e-13)


def _share(found: dict[Trial, np.ndarray]) -> float:
    return float(np.concatenate(list(found.values())).mean())
