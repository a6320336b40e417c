"""Whether runs lead from x0 to their answers, and what it costs to leave the method on the way."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from reference.checks.descent.departures import pooled
from reference.checks.places import Place, first_place, told_apart
from reference.checks.second_order.effort import require_work
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.trial import Trial
from reference.text import say

# A slip shows in most runs. One alone may be an instructor's function that cannot be read.
FEWEST_RUNS = 2
# With this share of its steps, and its last ones, a run is the method with lapses.
MOSTLY = 0.85


def several(some: Collection[Trial], trials: Collection[Trial]) -> bool:
    return len(some) >= max(min(FEWEST_RUNS, len(trials)), 1)


def require_the_way(verdict: Verdict, trials: Sequence[Trial], *oracles: str) -> bool:
    """Fault all trials unless their calls to these oracles show steps that begin at x0."""

    def elsewhere(trial: Trial) -> Place | None:
        points, x0 = path_of(trial).points, trial.case.arguments["x0"]
        if not len(points) or np.allclose(points[0], x0):
            return None
        own, start = told_apart(points[0], x0)
        detail = say("it is at {own}, and x0 is {start}.", own=own, start=start)
        return Place(trial, 1, detail, call_at(trial, points[0]))

    if not require_work(verdict, trials, *oracles):
        return False
    if not several(astray := list(filter(elsewhere, trials)), trials):
        return True
    text = say("Your steps are read from the calls to grad, and the first is not at x0.")
    verdict.fault(trials, 0.0, WRONG_METHOD, text, first_place(astray, elsewhere))
    return False


def code_of_departure(following: Mapping[Trial, np.ndarray]) -> str:
    """`following` tells of each step whether it is the method's. Runs that end off the method may
    have their answers from another."""
    ends_off = [trial for trial, each in following.items() if not each[-1]]
    returns = pooled(following) >= MOSTLY and not several(ends_off, following)
    return DEPARTS if returns else WRONG_METHOD
