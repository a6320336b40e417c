"""How the inner solver of a penalty or barrier method failed. Its t is not known, so each
sentence holds for every t, or says for which."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from reference.arrays import Vector
from reference.checks.constrained.standstill import at_search
from reference.checks.constrained.stuck_search import Inner, stuck
from reference.checks.course import Course
from reference.checks.places import shown, told_apart
from reference.checks.verdict import Rank
from reference.evidence.constrained.searches import (
    FEWEST_TRIALS,
    MOST_CALLS_READ,
    Search,
    gradient_points,
    searches_from,
)
from reference.evidence.constrained.stages import push_of, stage_at
from reference.evidence.iterates.path import FARTHEST, cosines
from reference.evidence.trial import Trial
from reference.methods.constraint_terms import Term
from reference.text import say

# The sets and the starts lie within 10 of the solution.
DIVERGED = 1e3
# Barzilai–Borwein steps raise the inner function for every t in under a tenth of their moves.
OFTEN = 0.2
# A constant step that is too long turns back and grows in over a tenth of its moves; one that
# converges never does.
SWINGING = 0.05
# A rise of the inner function that is not rounding.
LEAST_RISE = 1e-9
# As a share of the least inner gradient. A constant step for t = 1,000 is a hundred times longer.
TINY_STEP = 1e-6
FIRST_SEARCHES = 100


def trouble(trial: Trial, inner: Inner, since: int) -> Course | None:
    """The first thing that goes wrong. Rises count from the call `since`, the last good stage."""
    term, calls = inner.terms[0], gradient_points(trial)[0]
    searches = searches_from(trial, since)
    if calls and calls[-1] > since + MOST_CALLS_READ:
        searches += searches_from(trial, calls[-1])
    for k, search in enumerate(searches):
        if found := _runs_away(trial, search) or stuck(trial, inner, search):
            diverged = found.code == "diverges" and not search.gives_up
            return _rises(trial, term, searches[:k], diverged) or found
    return _rises(trial, term, searches, diverged=False) or _swings(trial, searches)


def tiny_steps(trial: Trial, term: Term, since: int) -> Course | None:
    """The first of a row of searches that try nothing but a step which is next to nothing."""

    def is_tiny(search: Search) -> bool:
        slope = stage_at(trial, search.call, search.start, term.weights).slope
        longest = max([np.linalg.norm(search.first_step), *search.reaches])
        return bool(slope > trial.eps and 0 < longest < TINY_STEP * slope)

    row: list[Search] = []
    for search in searches_from(trial, since, FIRST_SEARCHES):
        row = [*row, search] if is_tiny(search) else []
        if len(row) == FEWEST_TRIALS:
            detail = say(
                "from {start}, which minimises no inner problem, your step is {length} long.",
                start=shown(row[0].start),
                length=shown(np.linalg.norm(row[0].first_step), 3),
            )
            text = say("Your code takes far too short steps, and asks about no longer ones.")
            return Course("crawls", text, at_search(trial, row[0], detail, ()))
    return None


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
    text = say("Your inner solver swings to and fro: its steps turn back and get no shorter.")
    return Course("cycles", text, at_search(trial, search, detail))


def _runs_away(trial: Trial, search: Search) -> Course | None:
    end = search.start if search.end is None or search.gives_up else search.end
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
    return Course("diverges", text, at_search(trial, search, detail, ()))


def ignores_its_search(trial: Trial, term: Term) -> Course | None:
    """A step to a point that the search went back from, which raises the inner function for every
    t where the last trial did not."""
    for search in searches_from(trial, 0, FIRST_SEARCHES):
        if search.end is None or not len(search.tried) or (search.end == search.tried[-1]).all():
            continue
        if search.ends_untested:
            continue
        rises, last = partial(_is_rise, trial, term, search.start), search.tried[-1]
        outside = [term.value(trial.case.problem.cons(x)) == np.inf for x in (search.end, last)]
        if (
            search.oversteps
            and (outside[0] or rises(search.end))
            and not (outside[1] or rises(last))
        ):
            start, found, end = told_apart(search.start, last, search.end)
            detail = say(
                "from {start} your search ends at {point}, and your code goes to {end}.",
                start=start,
                point=found,
                end=end,
            )
            text = say("Your line search shortens the step, and your code then takes a longer one.")
            return Course("step-not-tested", text, at_search(trial, search, detail, ()), Rank.CAUSE)
    return None


def _change(trial: Trial, term: Term, start: Vector, end: Vector) -> tuple[float, float]:
    problem = trial.case.problem
    of_term = term.value(problem.cons(end)) - term.value(problem.cons(start))
    return problem.f(end) - problem.f(start), of_term


def _is_rise(trial: Trial, term: Term, start: Vector, end: Vector) -> bool:
    both = _change(trial, term, start, end)
    return both[0] >= 0 and both[1] >= 0 and max(both) > LEAST_RISE


def _rises(trial: Trial, term: Term, searches: Sequence[Search], diverged: bool) -> Course | None:
    """The first step that raises the inner function for every t, where that is no exception."""
    problem, rises = trial.case.problem, partial(_is_rise, trial, term)
    moves = [(s, s.end) for s in searches if s.end is not None and (s.end != s.start).any()]
    rising = [(search, end) for search, end in moves if rises(search.start, end)]
    if not rising:
        return None
    higher = rises(moves[0][0].start, moves[-1][1])
    if not (diverged or higher or (len(rising) > max(OFTEN * len(moves), 2))):
        return None
    search, end = rising[0]
    start, reached = told_apart(search.start, end)
    of_f, of_term = _change(trial, term, search.start, end)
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
        place = at_search(trial, search, detail, ())
    elif search.ends_untested:
        text = say("Your code moves to a point that its line search has not tested, and climbs.")
        place = at_search(trial, search, detail, ())
    else:
        text = say("Your run takes steps that raise the method's inner function.")
        place = at_search(trial, search, detail)
    return Course("diverges" if diverged else "climbs", text, place)
