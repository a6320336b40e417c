"""Follows Nelder–Mead from the run's own first simplex, with the coefficients that it shows."""

import math
from collections.abc import Sequence
from statistics import pstdev

import numpy as np

from reference.evidence.direct.points import (
    Points,
    as_point,
    error_of,
    offset,
    points_of,
    tolerance,
)
from reference.evidence.direct.reading import Reading, follow, likeliest
from reference.evidence.direct.simplex_moves import (
    FORMS,
    UNTESTED,
    Form,
    Simplex,
    SimplexDue,
    centroid,
    moves_from,
)
from reference.evidence.trial import Trial, per_trial

# Of its greatest extent: a first simplex that is thinner lies in a hyperplane.
FLAT = 1e-9
# The points that a first simplex without x0 must explain: each new coefficient fits any one.
WITHOUT_X0 = 5.0
# Ten iterations without a gain are a common stopping test, and take at least so many points.
IDLE_POINTS = 12
# Iterations. With a reflection of 2, which is allowed, a simplex can flatten even on a bowl.
LONG_STALL = 50
_BOTH_TRIED = tuple(form for form in FORMS if len(form.between) == 2)


def _first_simplexes(trial: Trial, points: Points) -> list[tuple[int, ...]]:
    """The first n + 1 points, or those after an x0 that is only looked at."""
    x0 = trial.case.arguments["x0"]
    skips = (0, 1) if points.at[:1] == [as_point(x0)] else (0,)
    found = []
    for skip in skips:
        if len(rows := np.array(points.at[skip : skip + x0.size + 1])) > x0.size:
            extents = np.linalg.svd(rows[1:] - rows[0], compute_uv=False)
            if extents[-1] > FLAT * extents[0]:
                found.append(tuple(range(skip, skip + x0.size + 1)))
    return found


def _passes(trial: Trial, points: Points, vertices: tuple[int, ...]) -> bool:
    """By the mildest reading of each test: the spread of values may be relative, as in Numerical
    Recipes, and the size is measured from the centre."""
    values, centre = [points.values[k] for k in vertices], centroid(points, vertices)
    size = max(abs(d) for k in vertices for d in offset(centre, points.at[k]))
    if not math.isfinite(sum(values)):
        return False
    return size <= trial.eps or pstdev(values) <= trial.eps * max(1.0, abs(min(values)))


def _ties(trial: Trial, points: Points, vertices: tuple[int, ...]) -> bool:
    """Values differ by about the square of the simplex's size, or more. So those of one that is
    wider than √eps pass the test only where the vertices happen to lie on one level line."""
    values = [points.values[k] for k in vertices]
    width = max(math.dist(points.at[vertices[0]], points.at[k]) for k in vertices)
    return math.isfinite(sum(values)) and pstdev(values) <= trial.eps < width**2


def _follow(
    points: Points, firsts: list[tuple[int, ...]], forms: tuple[Form, ...], goal: int
) -> tuple[Simplex | None, list[SimplexDue]]:
    return follow(
        [Simplex(each[-1] + 1, each, forms, assumed=each[0] * WITHOUT_X0) for each in firsts],
        lambda state: moves_from(points, state),
        goal,
        to_the_end=goal == len(points),
    )


def _last_two(ends: list[SimplexDue]) -> list[tuple[int, ...]]:
    before = (end.simplex.before[0].vertices for end in ends if end.simplex.before)
    return [*(end.simplex.vertices for end in ends), *before]


def _read(trial: Trial, forms: tuple[Form, ...]) -> Reading[SimplexDue]:
    points, n = points_of(trial), trial.case.arguments["x0"].size
    if not (firsts := _first_simplexes(trial, points)):
        due = SimplexDue(min(n, len(points)), None, 0, "start", Simplex(0, (), forms))
        return Reading(due, n < points.judged, 0, n + 1)
    misses = trial.answered and error_of(trial, trial.answer) > tolerance(trial)
    goal = len(points) if misses else points.judged
    done, ends = _follow(points, firsts, forms, goal)
    if done:
        return Reading(None, False, done.moves, n + 1, spare=done.spare, poor=done.poor)
    if not ends:
        return Reading(None, False, 0, n + 1)
    ends = likeliest(ends, goal)
    last, due = ends[0].simplex, ends[0]
    simplexes = _last_two(ends)
    earlier = min(points.values[: max(due.index - IDLE_POINTS, 1)])
    idle = last.moves >= IDLE_POINTS and earlier - min(points.values[: due.index]) <= trial.eps
    highest = max(points.errors[k] for vertices in simplexes for k in vertices)
    values = [points.values[k] for k in last.vertices]
    centres = [centroid(points, each) for each in simplexes]
    # On a function that is not convex the centre may be worse than every vertex.
    highest = max(highest, *(error_of(trial, np.array(each)) for each in centres))
    passes = any(_passes(trial, points, each) for each in simplexes)
    return Reading(
        due,
        due.index < points.judged,
        last.moves,
        n + 1,
        left=max(values) - min(values),
        settled=idle or passes,
        stalled=passes and last.moves >= LONG_STALL,
        tied=any(_ties(trial, points, each) for each in simplexes),
        holds=trial.answered and error_of(trial, trial.answer) <= highest + trial.eps,
        offers=(
            *centres,
            *(end.line.centroid for end in ends if end.line),
            *(end.wanted for end in ends if end.wanted),
        ),
        spare=last.spare,
        poor=last.poor,
    )


@per_trial
def _textbook(trial: Trial) -> Reading[SimplexDue]:
    return _read(trial, FORMS)


@per_trial
def _untested(trial: Trial) -> Reading[SimplexDue]:
    return _read(trial, UNTESTED)


@per_trial
def _both_tried(trial: Trial) -> Reading[SimplexDue]:
    return _read(trial, _BOTH_TRIED)


def simplex_readings(trials: Sequence[Trial]) -> dict[Trial, Reading[SimplexDue]]:
    departs = any(_textbook(trial).departs for trial in trials)
    # The second of two contractions also reads as a spare point, in a run where it never wins.
    spare = not departs and any(_textbook(trial).spare for trial in trials)
    if spare and not any(_both_tried(t).departs or _both_tried(t).spare for t in trials):
        return {trial: _both_tried(trial) for trial in trials}
    untested = departs and not any(_untested(trial).departs for trial in trials)
    return {trial: _untested(trial) if untested else _textbook(trial) for trial in trials}


@per_trial
def passed_over(trial: Trial) -> tuple[int, int] | None:
    """The vertex that is returned, and the best one. The best of the simplex before the last will
    do too, since code often sorts only at the start of an iteration."""
    points = points_of(trial)
    own = points.find(as_point(trial.answer), points.same)
    if own is None or points.values[own] <= min(points.values):
        return None
    _, ends = _follow(points, _first_simplexes(trial, points), FORMS, len(points))
    last = _last_two([end for end in ends if end.index >= len(points)])
    bests = [min(each, key=points.values.__getitem__) for each in last if own in each]
    if not bests or any(points.values[own] <= points.values[best] for best in bests):
        return None
    return own, bests[0]
