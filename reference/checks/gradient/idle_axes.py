"""Coordinate descent that stops going through its coordinates."""

from collections.abc import Sequence

import numpy as np

from reference.checks.descent.stuck import IDLE_CALLS
from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import Verdict
from reference.evidence.iterates.path import SHORTEST_STEP, moved_axes
from reference.evidence.iterates.reading import meets_eps, whole_path
from reference.evidence.trial import Trial
from reference.text import say


def leaves_axes_out(verdict: Verdict, trials: Sequence[Trial]) -> bool:
    unsolved = [trial for trial in trials if not meets_eps(trial)]
    places = {trial: place for trial in unsolved if (place := _left_out(trial))}
    if 2 * len(places) <= len(unsolved):
        return False
    text = say(
        "Your calls reach the minimum along some of the axes, and never go on to change the other "
        "coordinates."
    )
    verdict.fault(unsolved, 0.0, "skipped-coordinate", text, first_place(places, places.get))
    return True


def _left_out(trial: Trial) -> Place | None:
    """The loop goes round, for it keeps asking for the gradient, but nothing is left to gain
    along the axes that its calls change."""
    asked = trial.log.to("grad")
    if len(asked) < IDLE_CALLS:
        return None
    points = trial.log.points("f", "grad")
    changes = np.abs(np.diff(points, axis=0)) > SHORTEST_STEP
    if not np.isfinite(points).all() or not changes.any():
        return None
    last = np.flatnonzero(changes.any(axis=1))[-1]
    busy = changes[min(len(changes) // 2, last) :].any(axis=0)
    partials = np.abs(asked[-1].value)
    if not partials[busy].max() <= trial.eps < np.linalg.norm(partials[~busy]):
        return None
    axis = int(np.argmax(np.where(busy, 0, partials)))
    moves = moved_axes(whole_path(trial))
    step = int(np.flatnonzero(moves[:, axis]).max(initial=-1)) + 2
    detail = say(
        "coordinate {index} is not changed from here on. At {point} its partial derivative is "
        "still {value}.",
        index=axis + 1,
        point=shown(asked[-1].point),
        value=shown(np.asarray(asked[-1].value)[axis], 3),
    )
    return Place(trial, step, detail, (len(trial.log) - 1,))
