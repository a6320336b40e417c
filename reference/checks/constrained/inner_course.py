"""How the inner solver of a penalty or barrier method failed. Its t is not known, so each
sentence holds for every t, or says for which."""

from collections.abc import Sequence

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
from reference.evidence.constrained.searches import (
    FEWEST_TRIALS,
    MOST_CALLS_READ,
    WIDEST_PROBE,
    Search,
    gradient_points,
    searches_from,
)
from reference.evidence.constrained.stages import push_of
from reference.evidence.iterates.path import FARTHEST, cosines
from reference.evidence.trial import Trial
from reference.methods.constraint_terms import Term
from reference.text import Text, say

# The sets and the starts lie within 10 of the solution.
DIVERGED = 1e3
# Barzilai–Borwein steps raise the inner function for every t in under a tenth of their moves.
OFTEN = 0.2
# A constant step that is too long turns back and grows in over a tenth of its moves; one that
# converges never does.
SWINGING = 0.05
# A rise of the inner function that is not rounding.
LEAST_RISE = 1e-9


def trouble(trial: Trial, term: Term, since: int) -> Course | None:
    """The first thing that goes wrong. Rises count from the call `since`, the last good stage."""
    calls = gradient_points(trial)[0]
    searches = searches_from(trial, since)
    if calls and calls[-1] > since + MOST_CALLS_READ:
        searches += searches_from(trial, calls[-1])
    for k, search in enumerate(searches):
        if found := _runs_away(trial, search) or _stuck(trial, term, search):
            return _rises(trial, term, searches[:k], found.code == "diverges") or found
    return _rises(trial, term, searches, diverged=False) or _swings(trial, searches)


def _swings(trial: Trial, searches: Sequence[Search]) -> Course | None:
    """Steps that no search tests, and that keep turning back without getting shorter."""
    moves = [
        (s, s.end - s.start) for s in searches if s.end is not None and (s.end != s.start).any()
    ]
    if len(moves) < FEWEST_TRIALS or any(search.variety > 1 for search, _ in moves):
        return None
    steps = np.array([step for _, step in moves])
    lengths = np.linalg.norm(steps, axis=1)
    wider = (cosines(steps[:-1], steps[1:]) < 0) & (lengths[1:] >= lengths[:-1])
    if wider.mean() < SWINGING:
        return None
    search, step = moves[int(np.argmax(wider)) + 1]
    start, end = told_apart(search.start, search.start + step)
    detail = say(
        "the step from {start} to {end} turns back, and is no shorter than the one before it.",
        start=start,
        end=end,
    )
    text = say("Your inner solver swings to and fro: its steps are too long for this t.")
    return Course("cycles", text, at_search(trial, search, detail))


def _runs_away(trial: Trial, search: Search) -> Course | None:
    end = search.start if search.end is None else search.end
    unreal = (x for x in [*search.tried[:1], end] if not np.abs(x).max() < FARTHEST)
    if (lost := next(unreal, None)) is not None:
        text = say("Your run leaves the finite numbers in one step.")
    elif np.abs(lost := end).max() > DIVERGED:
        text = say("Your inner solver runs far away from the minimiser.")
    else:
        return None
    detail = say(
        "from {start} your code goes on to ask for {point}.",
        start=shown(search.start),
        point=shown(lost),
    )
    return Course("diverges", text, at_search(trial, search, detail))


def _stuck(trial: Trial, term: Term, search: Search) -> Course | None:
    if not search.collapsed:
        return endless(trial, search)
    far = search.tried[np.argmax(search.reaches)]
    if search.variety < FEWEST_TRIALS:
        return keeps_its_point(trial, search)
    if search.reaches[-1] > WIDEST_PROBE:
        text = say(
            "While its step shrinks, your search keeps asking at a point far from the current one."
        )
        return stays_after_trials(trial, search, text)
    heading = (far - search.start) / np.linalg.norm(far - search.start)
    push = push_of(trial, search.start[None], term.weights)[0]
    of_f, of_term = trial.case.problem.grad(search.start) @ heading, push @ heading
    code = "stalls"
    if min(of_f, of_term) >= 0:
        code, text = "climbs", say("Your inner solver searches uphill, and so accepts no step.")
    elif max(of_f, of_term) <= 0:
        text = say(
            "Your line search accepts no step along a direction that leads downhill. Its test, or "
            "a value or a slope in that test, does not fit the inner function."
        )
    else:
        text = say(
            "Your trial steps shrink to nothing. The fault may lie in their direction, in the "
            "value or the gradient of the inner function, or in the test that accepts a step."
        )
    detail = say(
        "from {start} your code searches along {heading}, and stays where it is. {trend}",
        start=shown(search.start),
        heading=shown(heading, 3),
        trend=_trend(term, of_f, of_term),
    )
    return Course(code, text, at_search(trial, search, detail))


def _trend(term: Term, of_f: float, of_term: float) -> Text:
    if not min(of_f, of_term) < 0:
        return say("That way {function} rises for every t.", function=term.name)
    if max(of_f, of_term) <= 0:
        return say("That way {function} falls for every t.", function=term.name)
    level = -of_term / of_f if term.interior else -of_f / of_term
    if (of_f < 0) == term.interior:
        return say("That way {function} falls only for t above {t}.", function=term.name, t=level)
    return say("That way {function} falls only for t below {t}.", function=term.name, t=level)


def _rises(trial: Trial, term: Term, searches: Sequence[Search], diverged: bool) -> Course | None:
    """The first step that raises the inner function for every t, where that is no exception."""
    problem = trial.case.problem

    def change(start: Vector, end: Vector) -> tuple[float, float]:
        of_term = term.value(problem.cons(end)) - term.value(problem.cons(start))
        return problem.f(end) - problem.f(start), of_term

    def rises(start: Vector, end: Vector) -> bool:
        both = change(start, end)
        return both[0] >= 0 and both[1] >= 0 and max(both) > LEAST_RISE

    moves = [(s, s.end) for s in searches if s.end is not None and (s.end != s.start).any()]
    rising = [(search, end) for search, end in moves if rises(search.start, end)]
    if not rising:
        return None
    higher = rises(moves[0][0].start, moves[-1][1])
    if not (diverged or higher or (len(rising) > max(OFTEN * len(moves), 2))):
        return None
    search, end = rising[0]
    start, reached = told_apart(search.start, end)
    of_f, of_term = change(search.start, end)
    detail = say(
        "the step from {start} to {end} adds {of_f} to f and {of_term} to the sum over the "
        "constraints, so it raises {function} for every t.",
        start=start,
        end=reached,
        of_f=shown(of_f, 3),
        of_term=shown(of_term, 3),
        function=term.name,
    )
    step, push = end - search.start, push_of(trial, search.start[None], term.weights)[0]
    if min(problem.grad(search.start) @ step, push @ step) >= 0:
        text = say("Your run climbs: its step points uphill.")
    else:
        text = say("Your inner solver accepts steps that raise the method's inner function.")
    return Course("diverges" if diverged else "climbs", text, at_search(trial, search, detail))
