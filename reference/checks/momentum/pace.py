"""The rate and the cost of Nesterov's method, each by the form that the runs have."""

import math
from collections.abc import Sequence

from reference import rates
from reference.checks.descent import cost, rate
from reference.checks.descent.overrun import charge_overrun
from reference.checks.momentum.recurrence import CONVEX, form_of
from reference.checks.verdict import Verdict, typical
from reference.evidence.iterates.reading import path_of, whole_path
from reference.evidence.trial import Trial
from reference.text import say

# The error goes like k·qᵏ, which adds up to 0.04 to the mean ratio. Plain descent adds 0.13.
SLACK = 0.06
# A restart every 20 steps takes up to 1.5 times the reference's iterations.
FACTOR = 1.7


def linear(trials: Sequence[Trial]) -> Verdict:
    """Momentum that tends to 1 leaves about √(1 − μ/L) of the error a step. That follows from
    its rule, which the check of the method holds it to, so here it is only measured."""
    if form_of(trials) != CONVEX:
        advice = say("That rate needs the step 1/L and the method's momentum in every step.")
        return rate.linear(trials, slack=SLACK, advice=advice)
    verdict, given = Verdict(), [trial.case.arguments for trial in trials]
    verdict.measure(
        "ratio",
        say("Ratio of successive errors"),
        {trial: rates.ratio(path_of(trial).errors) for trial in trials},
        theory=typical(math.sqrt(max(1 - each["mu"] / each["L"], 0)) for each in given),
        reference=(rates.ratio(path_of(trial.baseline).errors) for trial in trials),
    )
    return verdict


def iterations(trials: Sequence[Trial]) -> Verdict:
    """With momentum that tends to 1 the gradient swings, and chance decides which dip meets eps."""
    if form_of(trials) != CONVEX:
        return cost.iterations(trials, factor=FACTOR, spare=15)
    charge_overrun(verdict := Verdict(), trials)
    verdict.measure(
        "iterations",
        say("Iterations"),
        {trial: len(whole_path(trial)) for trial in trials},
        reference=(len(whole_path(trial.baseline)) for trial in trials),
    )
    return verdict
