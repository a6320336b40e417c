"""Steps whose direction is right and whose length is not."""

from collections.abc import Mapping

import numpy as np

from reference.checks.descent.departures import wrong_direction
from reference.checks.places import MOST_ROWS, Place, first_place, rows_to, told_apart
from reference.checks.verdict import Verdict
from reference.evidence.iterates.legible import MOST_STEPS
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.trial import Trial
from reference.methods.exact_step import exact_step
from reference.text import say


def off_the_minimum(trial: Trial, path: Path, step: int) -> Place:
    due: list[np.ndarray | None] = [None] * step
    for k in range(max(step - MOST_ROWS, 0), step):
        x, s = path.points[k], path.steps[k]
        # Newton's step along the line: it points downhill, and is exact on a quadratic.
        d = -s * (path.gradients[k] @ s) / (s @ path.problem.curvature @ s)
        due[k] = x + _to_the_minimum(path, x, d) * d
    start, own, right = told_apart(path.points[step - 1], path.points[step], due[-1])
    detail = say(
        "from {start} your step ends at {own}. The minimum along its line is at {right}.",
        start=start,
        own=own,
        right=right,
    )
    rows = rows_to(step, path.points[1:], due)
    return Place(trial, step, detail, call_at(trial, path.points[step]), say("Point"), rows)


def _to_the_minimum(path: Path, x: np.ndarray, d: np.ndarray) -> float:
    try:
        if abs(path.problem.grad(x + d) @ d) <= 1e-9 * abs(path.problem.grad(x) @ d):
            return 1.0
        return exact_step(path.problem.f, x, d)
    except (ArithmeticError, ValueError):
        return np.nan


def require_legible(verdict: Verdict, paths: Mapping[Trial, Path]) -> None:
    """Fault runs that get to eps beyond a step after which nothing can be read, if most do."""
    unread = [
        trial
        for trial, path in paths.items()
        if len(path) < MOST_STEPS
        and not path.ends_within(trial.eps)
        and path_of(trial).ends_within(trial.eps)
    ]
    if 2 * len(unread) > len(paths) and not verdict.notes:
        text = say("One of your steps is so far off that the rest of the run cannot be read.")
        place = first_place(unread, lambda t: off_the_minimum(t, paths[t], len(paths[t])))
        verdict.fault(paths, 0.0, "loose-search", text, place)


def starts_uphill(verdict: Verdict, paths: Mapping[Trial, Path]) -> bool:
    """Fault all runs if most take their first step uphill, and look only on that side."""
    uphill = [trial for trial, path in paths.items() if path.sets_out_uphill(0)]
    if 2 * len(uphill) <= len(paths):
        return False
    place = first_place(uphill, lambda t: wrong_direction(t, paths[t], 1, -paths[t].gradients[:-1]))
    verdict.fault(paths, 0.0, "uphill", say("Your first step goes uphill, where f grows."), place)
    return True
