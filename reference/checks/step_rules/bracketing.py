"""Where a search first moves against what its own trials have shown."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from reference.checks.course import Course
from reference.checks.places import told_apart
from reference.checks.step_rules.conditions import TOO_LONG, TOO_SHORT, TOO_STEEP
from reference.checks.step_rules.departures import (
    cap_of,
    departure,
    ending,
    next_trial,
    no_start,
    passed_over,
)
from reference.checks.step_rules.record import TELLING_CASES, Search
from reference.evidence.ray_trials import same_step, was_called
from reference.text import say

# The statements ask for a factor of 1.5, and for a step well inside the bracket. Extrapolation and
# interpolation may do less at times, so these only explain a search that failed.
LEAST_GROWTH, SLOW_CUT, SLOW_TRIALS = 1.45, 0.93, 4

_WRONG_WAY = {
    TOO_LONG: say("After a step that is too long you try a longer one."),
    TOO_SHORT: say("After a step that is too short you try a shorter one."),
    TOO_STEEP: say("After a step at which f rises steeply you try a longer one."),
}


class Habits(NamedTuple):
    """What the searches of one submission show together."""

    slopes: bool
    cap: int | None
    tests_growing: bool
    """Some search stops at a passing step before any was too long, so it does not bracket first."""
    tests_shrinking: bool
    brackets_first: bool = False
    """Searches that succeed grow past steps that pass, so that is not why the others fail."""


def habits_of(searches: Sequence[Search], *, slopes: bool) -> Habits:
    stops = [
        each.bounds[-1]
        for each in searches
        if each.codes[-1:] == [None] and each.codes[0] and each.returns(-1)
    ]
    growing = any(long == math.inf for _, long in stops)
    habits = Habits(slopes, cap_of(searches), growing, any(short == 0 for short, _ in stops))
    successes = (each for each in searches if not each.failed and not each.never_settles)
    past = [any(_grows_past(each, k, habits) for k in range(each.on_ray - 1)) for each in successes]
    return habits._replace(brackets_first=sum(past) >= TELLING_CASES)


def _grows_past(search: Search, k: int, habits: Habits) -> bool:
    passes = search.codes[k] in (None, TOO_STEEP)
    if not (passes and search.steps[k + 1] > search.steps[k] and search.bounds[k][1] == math.inf):
        return False
    untested = habits.slopes and not was_called(search.trial, "grad", search.steps[k])
    return untested or not habits.tests_growing


def first_departure(search: Search, habits: Habits, *, strict: bool) -> Course | None:
    """Unless `strict`, the search may do what those of the textbooks do besides the statement's."""
    if strict and (found := no_start(search)):
        return found
    for k in range(search.on_ray - 1):
        if not strict and _may_differ(search, k, habits):
            break
        if habits.brackets_first and _grows_past(search, k, habits):
            continue
        if found := _move(search, k):
            return found
        if strict and (found := _crawl(search, k)):
            # A wrong move among the slow ones is why they gain so little.
            slow = range(k + 1, min(k + 1 + SLOW_TRIALS, search.on_ray - 1))
            return next(filter(None, (_move(search, each) for each in slow)), found)
    found = ending(search, habits.cap)
    if strict or not found:
        return found
    untried = not was_called(search.trial, "f", search.trial.answer)
    return found if found.code == "wrong-return" and untried else None


def _may_differ(search: Search, k: int, habits: Habits) -> bool:
    """Some searches bracket before they test, and some go by the lowest value so far."""
    code, step = search.codes[k], search.steps[k]
    (short, long), outward = search.bounds[k], search.steps[k + 1] > step
    # Steps that it never tested on its way to a bracket are no bounds that it knows of.
    if search.steps[k + 1] < short and not habits.tests_growing and code == TOO_LONG:
        return True
    if search.steps[k + 1] > long and not habits.tests_shrinking and code == TOO_SHORT:
        return True
    if code == TOO_LONG:
        return outward and long == math.inf and _is_lowest(search, k)
    if code == TOO_SHORT:
        return habits.slopes and not _is_lowest(search, k)
    if code == TOO_STEEP:
        return outward
    if habits.slopes and not (was_called(search.trial, "grad", step) and _is_lowest(search, k)):
        return True
    if outward:
        return long == math.inf and not habits.tests_growing
    return short == 0 and not habits.tests_shrinking


def _is_lowest(search: Search, k: int) -> bool:
    """Of x and of the trials before it that decrease f enough."""
    ray = search.trial.case.problem
    kept = [
        step for step, code in zip(search.steps[:k], search.codes, strict=False) if code != TOO_LONG
    ]
    falls = [step * ray.share(step) for step in (*kept, search.steps[k])]
    return bool(falls[-1] > max(falls[:-1], default=0.0))


def _move(search: Search, k: int) -> Course | None:
    code, (step, following) = search.codes[k], search.steps[k : k + 2]
    if code is None:
        return passed_over(search, k)
    if code in _WRONG_WAY and (following > step) != (code == TOO_SHORT):
        return departure("wrong-way", _WRONG_WAY[code], next_trial(search, k))
    short, long = search.bounds[k + 1]
    if short < following < long or same_step(following, short) or same_step(following, long):
        return None
    if following < short:
        text = say("Your search goes back below a step that it has found too short.")
    else:
        text = say("Your search goes on beyond a step that it has found too long.")
    low, own, high = told_apart(short, following, long)
    detail = say(
        "your trials have shown {low} to be too short and {high} too long, and you try {own}.",
        low=low,
        high=high,
        own=own,
    )
    return departure("leaves-bracket", text, search.place(k + 1, detail))


def _crawl(search: Search, k: int) -> Course | None:
    bounds = search.bounds[k + 1 : k + 2 + SLOW_TRIALS]
    (short, long), (next_short, next_long) = bounds[0], bounds[-1]
    if len(bounds) <= SLOW_TRIALS or None in search.codes[k : k + 1 + SLOW_TRIALS]:
        return None
    if long == math.inf:
        slow = search.steps[k + 1] < LEAST_GROWTH * search.steps[k]
        if not (slow and next_long == math.inf and next_short < LEAST_GROWTH**SLOW_TRIALS * short):
            return None
        text = say("While no step was too long, your step grows by less than the factor 1.5.")
    elif next_long - next_short > SLOW_CUT**SLOW_TRIALS * (long - short):
        text = say(
            "Your trials hardly narrow the range between the steps that are too short and too "
            "long by the rule."
        )
    else:
        return None
    return departure("crawls", text, next_trial(search, k))
