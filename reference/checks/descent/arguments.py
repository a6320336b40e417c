"""Code that asks for a derivative at the wrong point. Its iterates are then misread, so any
finding on its steps would blame a part that may be right."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from reference.checks.course import Course
from reference.checks.places import Place, shown, told_apart
from reference.checks.verdict import Rank
from reference.evidence.iterates.reading import path_of
from reference.evidence.stray_calls import only_at_the_start
from reference.evidence.trial import Trial
from reference.text import say

# A check of the start and the loop's first test may both ask at x0.
CALLS_AT_THE_START = 2
# A slip shows within the first few steps, and a search may take dozens of calls in each.
FIRST_CALLS = 200
# The last trial before a step is lost in rounding is this near the point that it sets out from.
SHRUNK = 1e-12


def wrong_argument(trials: Sequence[Trial]) -> Course | None:
    """Most runs must show it. One from the origin may hide it, and so has no vote against."""
    for read in (_gradient_for_point, _gradient_at_start):
        found = {trial: course for trial in trials if (course := read(trial))}
        against = sum(t not in found and bool(t.case.arguments["x0"].any()) for t in trials)
        if len(found) > against:
            # From the origin it shows a step late.
            return found[min(found, key=lambda t: (t.case.hidden, found[t].place.step))]
    return None


def _gradient_for_point(trial: Trial) -> Course | None:
    calls = trial.log.calls[:FIRST_CALLS]
    asked = [index for index, call in enumerate(calls) if call.oracle == "grad"]
    points = np.array([call.point for call in calls])
    for first, following in pairwise([*asked[:2], len(calls) - 1]):
        point, gradient = calls[first].point, calls[first].value
        there = (points[first + 1 : following + 1] == gradient).all(axis=1)
        passed = first + 1 + int(there.argmax()) if there.any() else None
        # From the origin a step uphill with the multiplier 1 ends at the gradient too.
        if passed is not None and np.any(point) and not np.array_equal(point, gradient):
            text = say(
                "Your code passes a gradient to {oracle}, in place of a point.",
                oracle=calls[passed].oracle,
            )
            before = calls[passed - 1].point
            if np.allclose(before, gradient, rtol=SHRUNK, atol=0):
                text = say(
                    "Your trial points close in on the gradient, and not on the current point."
                )
            detail = say(
                "the gradient at {point} is {gradient}, and call {number} is made at that vector.",
                point=shown(point),
                gradient=shown(gradient),
                number=passed + 1,
            )
            place = Place(trial, asked.index(first) + 1, detail, (passed,))
            return Course("wrong-argument", text, place, Rank.CAUSE)
    return None


def _gradient_at_start(trial: Trial) -> Course | None:
    """For a run whose other calls show that it has moved."""
    x0, path = trial.case.arguments["x0"], path_of(trial)
    asked = [index for index, call in enumerate(trial.log.calls) if call.oracle == "grad"]
    if len(asked) <= CALLS_AT_THE_START or not len(path) or not only_at_the_start(trial, "grad"):
        return None
    start, reached = told_apart(x0, path.points[1])
    detail = say(
        "your calls get to {point}, but all {count} calls to grad are at {start}.",
        point=reached,
        count=len(asked),
        start=start,
    )
    text = say("Your code asks for the gradient at x0 again and again, and at no other point.")
    return Course("wrong-argument", text, Place(trial, 1, detail, (asked[-1],)), Rank.CAUSE)
