"""Replays a method whose next iterate follows from the arguments and the iterates so far."""

from collections.abc import Callable, Sequence
from itertools import accumulate

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case
from reference.checks.descent.departures import first_departure, wrong_direction, wrong_point
from reference.checks.descent.directions import CONFORMING, MOST_STEPS
from reference.checks.places import Place
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.path import SAME_STEP
from reference.evidence.iterates.reading import leapt, path_of
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import Text, say

Formula = Callable[[Case, Matrix, Matrix], Matrix]
"""From the case, the iterates and their gradients (all but the last), the step from each."""

FLAWED = 0.25
# For iterates read straight from the gradient calls. Honest runs follow on every step, and a
# neighbouring method may differ on only a few.
EVERY_STEP = 0.99
# A mistake that predicts a step this short has a search that never ends. What the code does then
# depends on its safeguard, so it does not speak against the mistake.
STALLED = 1e-9


def replay(
    trials: Sequence[Trial],
    *,
    formulas: Sequence[Formula],
    advice: Text,
    mistakes: Sequence[Mistake] = (),
    tolerance: float = SAME_STEP,
    share: float = CONFORMING,
    any_length: bool = False,
) -> Verdict:
    """This `share` of the steps must follow one of the `formulas`, or only its direction with
    `any_length`. Each step is predicted from the student's own iterates, so rounding does not pile
    up. Steps that follow a known mistake get its finding; any others only their first departure."""
    verdict = Verdict()
    moved = [trial for trial in trials if len(path_of(trial)) or leapt(trial)]
    if not moved:
        return verdict

    def follows(formula: Formula) -> dict[Trial, np.ndarray]:
        return {trial: _follows(trial, formula, tolerance, any_length) for trial in moved}

    def explains(formula: Formula) -> bool:
        """Gives up at the first trial that rules it out: a formula may be a whole search."""
        misses = accumulate(
            np.sum(~_follows(trial, formula, tolerance, any_length, or_stalls=True))
            for trial in moved
        )
        steps = sum(each.size for each in best.values())
        return all((steps - missed) / steps >= share for missed in misses)

    chosen, best = formulas[0], follows(formulas[0])
    for formula in formulas[1:]:
        if _share(best) < 1 and _share(found := follows(formula)) > _share(best):
            chosen, best = formula, found
    if measure_share(verdict, best) >= share:
        return verdict

    def departure(trial: Trial, step: int) -> Place | None:
        if not len(path := path_of(trial).first(step)):
            return None
        predicted = chosen(trial.case, path.points[:-1], path.gradients[:-1])
        return (wrong_direction if any_length else wrong_point)(trial, path, step, predicted)

    place = first_departure(best, departure)
    for mistake in mistakes:
        if explains(mistake.formula):
            verdict.fault(trials, FLAWED, mistake.code, mistake.text, place)
            return verdict
    verdict.fault(trials, 0.0, WRONG_METHOD, other_method(best, advice), place)
    return verdict


def same_steps(steps: Matrix, predicted: Matrix, tolerance: float = SAME_STEP) -> np.ndarray:
    miss, length = np.linalg.norm(steps - predicted, axis=1), np.linalg.norm(predicted, axis=1)
    return np.asarray(np.isfinite(length) & (miss <= tolerance * length + 1e-13))


def measure_share(verdict: Verdict, following: dict[Trial, np.ndarray]) -> float:
    """Record each trial's share of conforming steps, and return the share over all of them."""
    shares = {trial: float(each.mean()) for trial, each in following.items()}
    verdict.measure("recurrence", say("Share of steps that follow the formula"), shares, theory=1.0)
    return _share(following)


def other_method(following: dict[Trial, np.ndarray], advice: Text) -> Text:
    return say(
        "Only {following} of {steps} steps follow the method's formula. {advice}",
        following=sum(int(each.sum()) for each in following.values()),
        steps=sum(each.size for each in following.values()),
        advice=advice,
    )


def _follows(
    trial: Trial,
    formula: Formula,
    tolerance: float,
    any_length: bool,
    or_stalls: bool = False,
) -> np.ndarray:
    path = path_of(trial)
    if not (count := min(len(path), MOST_STEPS)):
        return np.zeros(1, dtype=bool)
    points, steps = path.points[:count], path.steps[:count]
    predicted = formula(trial.case, points, path.gradients[:count])
    stalls = or_stalls & (np.linalg.norm(predicted, axis=1) < STALLED)
    if any_length:
        stretch = np.linalg.norm(steps, axis=1) / np.linalg.norm(predicted, axis=1)
        predicted = stretch[:, None] * predicted
    return np.asarray(stalls | same_steps(steps, predicted, tolerance))


def _share(found: dict[Trial, np.ndarray]) -> float:
    return float(np.concatenate(list(found.values())).mean())
