"""The first step at which a run in n dimensions leaves its method, with its numbers."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from reference.arrays import Matrix
from reference.checks.places import Place, first_place, rows_to, shown, told_apart
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.reading import call_at
from reference.evidence.trial import Trial
from reference.text import say


def first_departure(
    following: Mapping[Trial, np.ndarray], place: Callable[[Trial, int], Place | None]
) -> Place | None:
    """`following` tells of each step whether it conforms. `place` takes a step's number."""

    def find(trial: Trial) -> Place | None:
        return (
            None if following[trial].all() else place(trial, int(np.argmin(following[trial])) + 1)
        )

    return first_place(following, find)


def wrong_point(trial: Trial, path: Path, step: int, predicted: Matrix) -> Place:
    """`predicted` holds the method's step from each of the student's iterates."""
    due = path.points[:step] + predicted[:step]
    start, own, right = told_apart(path.points[step - 1], path.points[step], due[-1])
    detail = say(
        "from {start} your code goes to {own}. From that same point the method goes to {right}.",
        start=start,
        own=own,
        right=right,
    )
    rows = rows_to(step, path.points[1:], due)
    return Place(trial, step, detail, call_at(trial, path.points[step]), say("Point"), rows)


def wrong_direction(trial: Trial, path: Path, step: int, predicted: Matrix) -> Place:
    """As `wrong_point`, for a method that leaves the length of the step open."""
    own, due = (rows / np.linalg.norm(rows, axis=1)[:, None] for rows in (path.steps, predicted))
    taken, right = told_apart(own[step - 1], due[step - 1])
    detail = say(
        "from {start} your step goes along {own}. The method's direction from that point is "
        "{right}, at {angle}° to it.",
        start=shown(path.points[step - 1]),
        own=taken,
        right=right,
        angle=math.degrees(2 * math.asin(min(math.dist(own[step - 1], due[step - 1]) / 2, 1))),
    )
    rows = rows_to(step, own, due)
    return Place(trial, step, detail, call_at(trial, path.points[step]), say("Direction"), rows)
