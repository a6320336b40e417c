"""Calls of the projected gradient method that buy nothing, though its iterations are few enough."""

from collections.abc import Sequence

import numpy as np

from reference.checks.constrained.projected_places import went_on
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.scales import WASTEFUL
from reference.checks.verdict import Rank, Verdict
from reference.evidence.constrained.projections import walk_of
from reference.evidence.constrained.searches import (
    GOOD_FALL,
    LONGER,
    Search,
    searches_from,
    step_at,
    value_calls,
)
from reference.evidence.trial import Trial
from reference.text import say

# In units of eps. A test that keeps a margin of 1,000 stops before this.
FAR_PAST = 1e-4
SPARE_ITERATIONS = 5
# Later, rounding takes part in the test of a step.
SEARCHES_READ, LEAST_FALL = 20, 1e-10
# A right test refuses such a step only where a bound cuts it short, which is seldom.
OFTEN = 0.3


def waste(trials: Sequence[Trial]) -> Verdict:
    """Going on far past eps, refusing steps that any right test accepts, and asking again and
    again for f at x0."""
    verdict = Verdict()
    if 2 * len(late := list(filter(_goes_far_past, trials))) > len(trials):
        text = say("Your run meets eps in time, and then spends more iterations.")
        place = first_place(late, lambda trial: went_on(trial, walk_of(trial).moves))
        verdict.fault(trials, WASTEFUL, "too-many-evaluations", text, place, Rank.CAUSE)
    refusals = {
        trial: [_refusal(trial, each) for each in searches_from(trial, 0, SEARCHES_READ)]
        for trial in trials
    }
    searches = [each for places in refusals.values() for each in places]
    if sum(map(bool, searches)) > OFTEN * len(searches):
        text = say("Your line search refuses steps on which f falls almost as its slope promises.")
        place = first_place(trials, lambda trial: next(filter(None, refusals[trial]), None))
        verdict.fault(trials, WASTEFUL, "refuses-good-steps", text, place)
    if 2 * len(stale := {t: at for t in trials if (at := _value_at_start(t))}) > len(trials):
        text = say("Your code asks for f at x0 again in every iteration.")
        verdict.fault(trials, WASTEFUL, "stale-point", text, first_place(stale, stale.get))
    return verdict


def _value_at_start(trial: Trial) -> Place | None:
    calls, x0 = trial.log.calls, trial.case.arguments["x0"]
    later = [each for each in searches_from(trial, 0, SEARCHES_READ) if (each.start != x0).any()]

    def asked(search: Search) -> list[int]:
        return [k for k in value_calls(trial, search) if (calls[k].point == x0).all()]

    # The last search ends with the run.
    if len(later) <= SPARE_ITERATIONS or not all(map(asked, later[:-1])):
        return None
    detail = say(
        "your run is at {point}, and asks for f at {start}.",
        point=shown(later[0].start),
        start=shown(x0),
    )
    return Place(trial, step_at(trial, later[0].call) + 1, detail, (asked(later[0])[0],))


def _goes_far_past(trial: Trial) -> bool:
    walk = walk_of(trial)
    far = (k for k, each in enumerate(walk.visits) if each.residual <= FAR_PAST * trial.eps)
    return walk.iterations > next(far, walk.iterations) + SPARE_ITERATIONS


def _refusal(trial: Trial, search: Search) -> Place | None:
    calls = value_calls(trial, search)
    if search.end is None or len(calls) < 2:
        return None
    problem, taken = trial.case.problem, np.linalg.norm(search.end - search.start)
    here, gradient = problem.f(search.start), problem.grad(search.start)
    for call in calls if taken else ():
        _, point, value, *_ = trial.log.calls[call]
        step = point - search.start
        promised, fall = -gradient @ step, here - value
        if np.linalg.norm(step) > LONGER * taken and fall > GOOD_FALL * promised > LEAST_FALL:
            start, tried = told_apart(search.start, point)
            detail = say(
                "from {start} to {point} f falls by {fall}, and its slope promises {promised}. "
                "Your code takes a shorter step.",
                start=start,
                point=tried,
                fall=shown(fall, 3),
                promised=shown(promised, 3),
            )
            return Place(trial, step_at(trial, search.call) + 1, detail, (call,))
    return None
