"""Why a line search on a penalty or barrier function accepts no step. The log does not hold the
values that it compares, so each sentence holds for every t that the run may have at that point."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.checks.constrained.standstill import (
    at_search,
    endless,
    keeps_its_point,
    stays_after_trials,
)
from reference.checks.course import Course
from reference.checks.places import shown, told_apart
from reference.evidence.constrained.opening import first_search
from reference.evidence.constrained.searches import (
    FEWEST_TRIALS,
    GOOD_FALL,
    WIDEST_PROBE,
    Search,
    gradient_points,
    searches_from,
    value_calls,
)
from reference.evidence.constrained.stages import (
    GROWTH,
    OVERSOLVED,
    ends_of,
    push_of,
    repeats_its_calls,
    stage_at,
)
from reference.evidence.trial import Trial
from reference.methods.constraint_terms import Term
from reference.text import Text, say

LEAST_T, GREATEST_T = 1e-12, 1e12
# After more gradient calls a solve may have ended at its cap, unseen.
LONGEST_FIRST_SOLVE = 100
# Over a shorter way rounding spoils the change of a value.
SHORTEST_MEASURED = 1e-10
# A cosine. Newton's direction for a first t keeps over 0.05.
LEVEL = 1e-3

UNDECIDED = say(
    "Your trial steps shrink to nothing. The fault may lie in their direction, in the "
    "value or the gradient of the inner function, or in the test that accepts a step."
)
_REFUSES = say(
    "Your line search refuses even short steps that lower the method's inner function, so its "
    "test or the values that it compares are not the method's."
)
_TRIES_UPHILL = say("Your code searches in a direction in which the method's inner function rises.")
_TURNS_UPHILL = say(
    "Your first direction leads downhill on the method's inner function, and a later one leads "
    "uphill."
)
_SIDEWAYS = say(
    "Your code searches in a direction almost at right angles to the method's inner gradient."
)
_TOO_LONG = say("The trial points of one of your searches lie far too far away, even the last.")
_STRAYS = say(
    "Your code does not move to the point at which its line search ends, and later stalls."
)
DECIDED = (_STRAYS, _REFUSES, _TRIES_UPHILL, _TURNS_UPHILL, _SIDEWAYS, _TOO_LONG)


class Inner(NamedTuple):
    """What is known of a run's inner function."""

    terms: Sequence[Term]
    """Those that it may use, the likeliest first."""
    first_t: float | None


def first_stuck(trial: Trial, inner: Inner, *, for_good: bool) -> tuple[Search, Course] | None:
    """A solver may recover from a failed search with another direction, unless it is `for_good`."""
    searches = searches_from(trial, 0)
    for search, following in zip(searches, [*searches[1:], None], strict=False):
        lasts = following is None or following.fails or not len(following.tried)
        if search.fails and (lasts or not for_good) and (found := stuck(trial, inner, search)):
            return search, found
    return None


def stuck(trial: Trial, inner: Inner, search: Search) -> Course | None:
    if search.gives_up:
        return _too_long(trial, search)
    if not search.collapsed:
        return endless(trial, search)
    if search.reaches[-1] > WIDEST_PROBE and search.closes_in_elsewhere:
        text = say(
            "As the step shrinks, your trials close in on a point other than the current one."
        )
        return stays_after_trials(trial, search, text)
    if search.variety < FEWEST_TRIALS or search.reaches.min() > WIDEST_PROBE:
        return keeps_its_point(trial, search)
    return _refuses_all(trial, inner, search)


def _too_long(trial: Trial, search: Search) -> Course:
    detail = say(
        "from {start} your first trial lies {first} away, and your last still {last}.",
        start=shown(search.start),
        first=search.reaches[0],
        last=search.reaches[-1],
    )
    return Course("diverges", _TOO_LONG, at_search(trial, search, detail, ()))


def _refuses_all(trial: Trial, inner: Inner, search: Search) -> Course | None:
    term, far = inner.terms[0], search.tried[np.argmax(search.reaches)]
    heading = (far - search.start) / np.linalg.norm(far - search.start)
    ts = _possible_ts(trial, inner, search)
    functions = [(each, t) for each in inner.terms for t in ts]
    code, calls = "stalls", tuple[int, ...]()
    if all(_slope(trial, search.start, heading, *each) > 0 for each in functions):
        first = first_search(trial)
        began_well = inner.first_t and first and first.call < search.call
        code, text = "climbs", _TURNS_UPHILL if began_well else _TRIES_UPHILL
    elif _refuses_a_good_step(trial, search, functions):
        if found := _strayed_before(trial, search):
            return found
        text = _REFUSES
        calls = (*value_calls(trial, search)[:1], search.call)
    elif stage_at(trial, search.call, search.start, term.weights).slope < OVERSOLVED * trial.eps:
        # So near a minimiser rounding fails any search.
        return None
    elif all(_is_level(trial, search.start, heading, *each) for each in functions):
        text = _SIDEWAYS
    else:
        text = UNDECIDED
    detail = say(
        "from {start} your code searches along {heading}, and stays where it is. {trend}",
        start=shown(search.start),
        heading=shown(heading, 3),
        trend=_trend(trial, term, search.start, heading, ts),
    )
    return Course(code, text, at_search(trial, search, detail, calls if len(calls) > 1 else ()))


def _strayed_before(trial: Trial, search: Search) -> Course | None:
    """A search that keeps the value of its last trial then compares with that of another point."""
    for each in searches_from(trial, 0):
        if each.call < search.call and each.end is not None and not each.collapsed:
            long = len(each.tried) and each.reaches.max() > WIDEST_PROBE
            if long and (each.ends_untested or each.oversteps):
                start, last, end = told_apart(each.start, each.tried[-1], each.end)
                detail = say(
                    "from {start} your search ends at {point}, and your code goes to {end}.",
                    start=start,
                    point=last,
                    end=end,
                )
                return Course("stalls", _STRAYS, at_search(trial, each, detail, ()))
    return None


def _possible_ts(trial: Trial, inner: Inner, search: Search) -> tuple[float, float]:
    """The least and the greatest t that the run may have in this search."""
    term = inner.terms[0]
    if inner.first_t and _in_first_solve(trial, term, inner.first_t, search):
        return inner.first_t, inner.first_t
    least = inner.first_t or LEAST_T
    if trial.case.problem.binds and not repeats_its_calls(trial):
        ends = [end for end in ends_of(trial, term.weights) if end.call < search.call]
        least = max([least, *(GROWTH * end.t for end in ends[-1:] if end.slope <= trial.eps)])
    return least, max(least, GREATEST_T)


def _in_first_solve(trial: Trial, term: Term, t: float, search: Search) -> bool:
    calls, points = gradient_points(trial)
    points = points[: bisect_right(calls, search.call)]
    later = points[(points != points[0]).any(axis=1)]
    if len(points) > LONGEST_FIRST_SOLVE or len(np.unique(later, axis=0)) < len(later):
        return False
    return all(np.linalg.norm(inner_gradient(trial, x, term, t)) > trial.eps for x in points)


def _slope(trial: Trial, x: Vector, heading: Vector, term: Term, t: float) -> float:
    return float(inner_gradient(trial, x, term, t) @ heading)


def _is_level(trial: Trial, x: Vector, heading: Vector, term: Term, t: float) -> bool:
    gradient = inner_gradient(trial, x, term, t)
    return bool(abs(gradient @ heading) < LEVEL * np.linalg.norm(gradient))


def inner_gradient(trial: Trial, x: Vector, term: Term, t: float) -> Vector:
    return trial.case.problem.grad(x) + term.scale(t) * push_of(trial, x[None], term.weights)[0]


def _refuses_a_good_step(
    trial: Trial, search: Search, functions: Sequence[tuple[Term, float]]
) -> bool:
    refused = search.tried[search.reaches > max(2 * search.reaches[-1], SHORTEST_MEASURED)]
    return any(all(_is_good(trial, search.start, y, *f) for f in functions) for y in refused[::-1])


def _is_good(trial: Trial, x: Vector, y: Vector, term: Term, t: float) -> bool:
    problem = trial.case.problem
    of_term = term.value(problem.cons(y)) - term.value(problem.cons(x))
    change = problem.f(y) - problem.f(x) + term.scale(t) * of_term
    return bool(change < GOOD_FALL * _slope(trial, x, y - x, term, t) < 0)


def _trend(trial: Trial, term: Term, x: Vector, heading: Vector, ts: tuple[float, float]) -> Text:
    if ts[0] == ts[1]:
        return say(
            "Your first step shows t = {t}, for which the slope of {function} that way is {slope}.",
            t=ts[0],
            function=term.name,
            slope=_slope(trial, x, heading, term, ts[0]),
        )
    of_f = trial.case.problem.grad(x) @ heading
    of_term = push_of(trial, x[None], term.weights)[0] @ heading
    if not min(of_f, of_term) < 0:
        return say("That way {function} rises for every t.", function=term.name)
    if max(of_f, of_term) <= 0:
        return say("That way {function} falls for every t.", function=term.name)
    level = -of_term / of_f if term.interior else -of_f / of_term
    if (of_f < 0) == term.interior:
        return say("That way {function} falls only for t above {t}.", function=term.name, t=level)
    return say("That way {function} falls only for t below {t}.", function=term.name, t=level)
