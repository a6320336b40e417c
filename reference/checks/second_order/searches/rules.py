"""What no search that the statements allow does along a right direction."""

from collections.abc import Callable, Mapping, Sequence
from statistics import median

import numpy as np

from reference.checks.course import Course
from reference.checks.descent.directions import CONFORMING
from reference.checks.gradient.gathering import gathers_elsewhere
from reference.checks.places import Place, Row, first_place, shown, told_apart
from reference.checks.second_order.trial_steps import REFUSED
from reference.checks.verdict import Rank
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.line_trials import Search
from reference.evidence.stray_calls import RESOLVED
from reference.evidence.trial import Trial
from reference.text import Text, say

# A multiple of the method's step this near to 1 is the full step. Rounding moves it by 5e-4.
FULL = 5e-3
# Honest examples break no rule in any run. Two are still left to chance.
FEWEST_RUNS = 3
# Later on a search for the minimum may run out of digits.
FIRST_STEPS = 4
# A search for the minimum makes more trials than the first number, one for an acceptable step
# mostly no more than the second.
MANY_TRIALS, FEW_TRIALS = 12, 4
# Five-point differences put five trials together, and the last cut of an interval leaves four.
CROWD = 6
# Shares of the first slope. A search that has closed in leaves under 1e-4, one to 1% under 0.01.
MISSED, INEXACT = 0.02, 0.05
# Shares of the first slope that every Wolfe test accepts, and that a tight one refuses.
LEVEL, STEEP = 0.1, 0.3
# Shares of the slope's promise: Armijo's constant in a Wolfe search is under the first, any is
# under the second, and far under the third.
USUAL_ARMIJO, ANY_ARMIJO, AMPLE = 0.3, 0.5, 0.75
# Of the best gain that a search has seen: the middle of its last interval loses far less.
LOST = 0.05
# Of 1 + |f|: far more than a test of the values allows for rounding.
SLACK = 1e-7
# The share of the slope at the end of an interval that shows the minimum to lie well beyond it.
STILL_FALLING = 0.1
# Beside such a search, code may try the full step and the point that it would have taken.
FEW_AHEAD = 2

Searches = Mapping[Trial, Sequence[Search]]
Shares = Mapping[Trial, Mapping[int, float]]
"""By the number of a step, which multiple of the full step it is."""


def broken(searches: Searches, shares: Shares) -> Course | None:
    return (
        _closes_in_elsewhere(searches)
        or _leaves_lower_points(searches)
        or _ends_on_worse_points(searches)
        or _looks_behind(searches)
        or _passes_over_the_full_step(searches, shares)
    )


def _in_several(
    searches: Searches, code: str, text: Text, find: Callable[[Trial, Search], Place | None]
) -> Course | None:
    places = {
        trial: place
        for trial, run in searches.items()
        if (place := next(filter(None, (find(trial, each) for each in run)), None))
    }
    place = first_place(places, places.get)
    several = len(places) >= min(FEWEST_RUNS, len(searches))
    return Course(code, text, place, Rank.CAUSE) if place and several else None


def _place(trial: Trial, search: Search, detail: Text, own: float, due: float) -> Place:
    call = call_at(trial, search.points[np.argmin(np.abs(search.multiples - own))])
    row = Row(search.number, tuple(search.at(own).tolist()), tuple(search.at(due).tolist()))
    return Place(trial, search.number, detail, call, say("Point"), (row,))


def _is_long(search: Search) -> bool:
    return search.number <= FIRST_STEPS and search.multiples.size > MANY_TRIALS


def _closes_in_elsewhere(searches: Searches) -> Course | None:
    """A search on an interval that ends before the minimum rightly closes in on that end."""

    def find(trial: Trial, search: Search) -> Place | None:
        if not _is_long(search):
            return None
        tried = search.multiples
        last = median(tried[-CROWD - 1 :].tolist())
        if search.slope_left(last) <= MISSED:
            return None
        way = search.minimum - last
        # The trials of backtracking gather at 0, and never turn.
        near = abs(way) / 10 if search.turns > 1 else min(abs(way) / 10, abs(last) * MISSED)
        crowd = np.sum(np.abs(tried - last) < near)
        room = np.any((tried - last) / way > 1 / 2)
        mended = abs(search.minimum - 1) < abs(way) / 10
        resolved = search.gain(search.minimum) - search.gain(last) > RESOLVED * abs(search.value)
        if crowd < CROWD or mended or not (room and resolved):
            return None
        start, own, right = told_apart(search.start, search.at(last), search.at(search.minimum))
        detail = say(
            "from {start} your last trial points gather at {own}. The minimum along their line "
            "is at {right}.",
            start=start,
            own=own,
            right=right,
        )
        return _place(trial, search, detail, last, search.minimum)

    text = say("Your search closes in on a point that is not the minimum along its line.")
    return _in_several(searches, "loose-search", text, find)


def _leaves_lower_points(searches: Searches) -> Course | None:
    """Backtracking may well do so, and it never turns."""

    def find(trial: Trial, search: Search) -> Place | None:
        if not _is_long(search) or search.turns < 2 or search.slope_left(1) <= INEXACT:
            return None
        gains = np.nan_to_num([search.gain(each) for each in search.multiples], nan=-np.inf)
        margin = LOST * abs(gains.max()) + RESOLVED * abs(search.value)
        if np.sum(gains > search.gain(1) + margin) < CROWD:
            return None
        best = float(search.multiples[np.argmax(gains)])
        point, end = told_apart(search.at(best), search.at(1))
        low, high = told_apart(search.value - gains.max(), search.value - search.gain(1))
        detail = say(
            "your code tries {point}, where f is {low}, and moves to {end}, where it is {high}.",
            point=point,
            low=low,
            end=end,
            high=high,
        )
        return _place(trial, search, detail, 1, best)

    text = say("Your search tries many points that are lower than the one that your run moves to.")
    return _in_several(searches, "loose-search", text, find)


def _passed_over(trial: Trial, search: Search, multiple: float) -> Place:
    point, other = told_apart(search.at(multiple), search.at(1))
    high, low = told_apart(search.value, search.value - search.gain(multiple))
    detail = say(
        "the trial point {point} takes f from {high} down to {low}, and leaves {share} of the "
        "slope. Your run moves to {other}.",
        point=point,
        high=high,
        low=low,
        share=search.slope_left(multiple),
        other=other,
    )
    return _place(trial, search, detail, 1, multiple)


def _is_resolved(search: Search, multiple: float) -> bool:
    return search.gain(multiple) > RESOLVED * (1 + abs(search.value))


def _ends_on_worse_points(searches: Searches) -> Course | None:
    """After too few trials to have closed in. A coarse search does so only on its first steps,
    whose minimum is near the start of its interval."""

    def better(search: Search) -> float | None:
        if search.turns < 2 or (left := search.slope_left(1)) <= 2 * LEVEL:
            return None
        lower = (t for t in search.multiples if search.gain(t) > search.gain(1) and t > 0)
        good = (t for t in lower if search.share_gained(t) > USUAL_ARMIJO)
        return next((float(t) for t in good if search.slope_left(t) < left), None)

    def find(trial: Trial, search: Search) -> Place | None:
        best = passed.get(search)
        return None if best is None else _passed_over(trial, search, best)

    judged = [each for run in searches.values() for each in run if _is_resolved(each, 1)]
    passed = {each: best for each in judged if (best := better(each)) is not None}
    if 2 * len(passed) <= len(judged):
        return None
    text = say("Most of your searches end on a point that is worse than one they have tried.")
    return _in_several(searches, "loose-search", text, find)


def _looks_behind(searches: Searches) -> Course | None:
    """A bracket for the minimum may begin on both sides of the start, but at equal distances or
    further out."""

    def find(trial: Trial, search: Search) -> Place | None:
        tried = search.multiples
        behind = tried[(tried < 0) & (tried > (FULL - 1) * tried[0])]
        short = tried.size <= MANY_TRIALS and search.ends_on_last_trial and search.valued
        if not (behind.size and short and search.slope_left(1) > INEXACT):
            return None
        start, first, point = told_apart(search.start, search.points[0], search.at(behind[0]))
        detail = say(
            "from {start} your code tries {first}, and later {point} on the other side.",
            start=start,
            first=first,
            point=point,
        )
        return _place(trial, search, detail, behind[0], -behind[0])

    text = say("Your search tries steps of negative length, which lead uphill.")
    return _in_several(searches, "loose-search", text, find)


def _passes_over_the_full_step(searches: Searches, shares: Shares) -> Course | None:
    """A search for the minimum does so, but takes no steep point at the first try."""

    def find(trial: Trial, search: Search) -> Place | None:
        first = float(search.multiples[0])
        full = abs(first * shares[trial].get(search.number, np.nan) - 1) <= FULL
        if not full or first == 1 or not _is_resolved(search, first):
            return None
        good = search.share_gained(first) >= ANY_ARMIJO and search.slope_left(first) <= LEVEL
        return _passed_over(trial, search, first) if good else None

    if not any(
        each.multiples.tolist() == [1] and each.valued and each.slope_left(1) > STEEP
        for run in searches.values()
        for each in run
    ):
        return None
    text = say(
        "Your search takes some steps at the first try, yet passes over full steps that are "
        "better by every test."
    )
    return _in_several(searches, REFUSED, text, find)


def backtracks_too_far(searches: Searches) -> Course | None:
    def find(trial: Trial, search: Search) -> Place | None:
        tried = search.multiples
        if search.number > FIRST_STEPS or not np.all(np.diff(tried) < 0):
            return None
        passed = (float(each) for each in tried[tried > 1] if _is_resolved(search, each))
        good = next((each for each in passed if search.share_gained(each) >= AMPLE), None)
        return None if good is None else _passed_over(trial, search, good)

    text = say("A trial step lowers f by enough, and your run does not take it up.")
    return _in_several(searches, REFUSED, text, find)


def begins_elsewhere(
    searches: Searches, shares: Shares, wording: Callable[[float], Text]
) -> Course | None:
    """A search for an acceptable step always begins with the same multiple, and that is not 1.
    One for the minimum may begin anywhere, and a rule may guess each first trial anew."""
    firsts = {
        each: float(each.multiples[0] * shares[trial][each.number])
        for trial, run in searches.items()
        for each in run
        if each.number in shares[trial]
    }
    if not firsts or abs((usual := median(firsts.values())) - 1) <= FULL or usual <= 0:
        return None
    same = {each for each, first in firsts.items() if abs(first / usual - 1) <= FULL}
    # A search that compares the full step with a longer one may ask for either first.
    compares = all(s.multiples.size > 1 for run in searches.values() for s in run if s.valued)
    accepting = sum(any(map(_accepts, run)) for run in searches.values())
    if len(same) < CONFORMING * len(firsts) or accepting < min(FEWEST_RUNS, len(searches)):
        return None

    def find(trial: Trial, search: Search) -> Place | None:
        if search not in same:
            return None
        first, full = float(search.multiples[0]), 1 / shares[trial][search.number]
        if compares and np.any(np.abs(search.multiples[:2] / full - 1) <= FULL):
            return None
        start, own, right = told_apart(search.start, search.at(first), search.at(full))
        detail = say(
            "from {start} your code first tries {own}. The full step goes to {right}.",
            start=start,
            own=own,
            right=right,
        )
        return _place(trial, search, detail, first, full)

    return _in_several(searches, "not-full-step", wording(usual), find)


def _accepts(search: Search) -> bool:
    """Content with one of a few points whose values it has seen, away from the minimum."""
    few = search.multiples.size <= FEW_TRIALS and search.ends_on_last_trial and search.valued
    return few and not search.turns and search.slope_left(1) > INEXACT


def rise_accepted(searches: Searches) -> Course | None:
    """A short search has seen the value at its end, so no tolerance excuses a rise there."""

    def find(trial: Trial) -> Place | None:
        for each in searches[trial]:
            few = each.multiples.size <= FEW_TRIALS and each.valued
            if few and -each.gain(1) > SLACK * (1 + abs(each.value)):
                start, end = told_apart(each.start, each.at(1))
                low, high = told_apart(each.value, each.value - each.gain(1))
                detail = say(
                    "your code moves from {start} to {end}, which takes f from {low} up to "
                    "{high}. The method refuses such a step.",
                    start=start,
                    end=end,
                    low=low,
                    high=high,
                )
                return _place(trial, each, detail, 1, 0)
        return None

    text = say("Your run moves to a point where f is higher.")
    place = first_place(searches, find)
    return Course("uphill-accepted", text, place, Rank.CAUSE) if place else None


def closes_in_amiss(searches: Searches) -> Course | None:
    runs = {
        trial: (path_of(trial), {each.number: each.multiples for each in run})
        for trial, run in searches.items()
    }
    return _looks_only_behind(searches) or gathers_elsewhere(runs)


def _looks_only_behind(searches: Searches) -> Course | None:
    def find(trial: Trial, search: Search) -> Place | None:
        behind = search.multiples < 0
        if behind.sum() <= MANY_TRIALS or np.sum(~behind) > FEW_AHEAD:
            return None
        start, point = told_apart(search.start, first := search.points[np.argmax(behind)])
        detail = say(
            "from {start} your code tries {point}. Of its {count} trial points, {behind} lie on "
            "that side, where f grows.",
            start=start,
            point=point,
            count=behind.size,
            behind=int(behind.sum()),
        )
        return Place(trial, search.number, detail, call_at(trial, first))

    text = say("Your search tries steps of negative length, which lead uphill.")
    return _in_several(searches, "loose-search", text, find)


def ends_at_the_full_step(searches: Searches, shares: Shares) -> Course | None:
    """A quasi-Newton step may be far too short, so its statements ask for [0, 2] at least."""

    def find(trial: Trial, search: Search) -> Place | None:
        tried, share = search.multiples, shares[trial].get(search.number, np.nan)
        at_the_end = tried.size > MANY_TRIALS and tried.max() <= 1 + FULL and abs(share - 1) <= FULL
        if not at_the_end or search.slope_left(1) < STILL_FALLING or not search.minimum > 1:
            return None
        start, end = told_apart(search.start, search.at(1))
        detail = say(
            "from {start} your {count} trial points close in on the full step to {end}. The "
            "minimum along their line is at α = {minimum}.",
            start=start,
            count=tried.size,
            end=end,
            minimum=shown(search.minimum * share, 3),
        )
        return Place(trial, search.number, detail, call_at(trial, search.points[-1]))

    text = say("Your search for the minimum never looks beyond α = 1, also where f still falls.")
    return _in_several(searches, "loose-search", text, find)
