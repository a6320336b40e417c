"""Steepest descent: each step follows the antigradient to the minimum along it."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.directions import (
    CONFORMING,
    MOST_STEPS,
    require,
    require_calls,
    uphill,
)
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.path import slopes_left
from reference.evidence.iterates.reading import path_of
from reference.evidence.trial import Trial
from reference.text import say

# The slope left at the end of a step, as a share of that at its start. On a parabola it equals
# the step's relative error: a search to 0.01 leaves up to 0.06.
EXACT_SLOPE = 0.1
# A run that searches but misses the minimum this often has a poor search, not another method.
LOOSE = 0.5


def exact_antigradient_steps(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if 2 * sum(map(_searches_uphill, trials)) > len(trials):
        verdict.fault(trials, 0.0, "uphill", uphill())
    elif require_calls(verdict, trials, "grad") and require(
        verdict,
        trials,
        expected=lambda path: -path.gradients[:-1],
        name=say("the antigradient"),
        advice=say("Steepest descent uses the current gradient alone, with no memory."),
    ):
        _require_exact(verdict, trials)
    return verdict


def _require_exact(verdict: Verdict, trials: Sequence[Trial]) -> None:
    paths = {trial: path for trial in trials if len(path := path_of(trial))}
    if not paths:
        return
    slopes = {trial: slopes_left(path)[:MOST_STEPS] for trial, path in paths.items()}
    verdict.measure(
        "slope-left",
        say("Slope left at the end of a step"),
        {trial: float(np.median(each)) for trial, each in slopes.items()},
        theory=0.0,
    )
    searched = np.array([_searched(t) for path in paths.values() for t in path.tried[:MOST_STEPS]])
    exact = searched & (np.concatenate(list(slopes.values())) <= EXACT_SLOPE)
    if exact.mean() >= CONFORMING:
        return
    counts = {"exact": int(exact.sum()), "steps": exact.size}
    if searched.mean() >= CONFORMING and exact.mean() >= LOOSE * CONFORMING:
        text = say(
            "Only {exact} of {steps} steps end at the minimum along the ray. "
            "Look at the interval and the tolerance of your line search.",
            **counts,
        )
        verdict.fault(trials, LOOSE, "loose-search", text)
    else:
        text = say(
            "Only {exact} of {steps} steps end at a minimum found along the ray, so successive "
            "gradients are not orthogonal. A constant step and step splitting are other methods: "
            "minimise f along the antigradient.",
            **counts,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)


def _searched(tried: Vector) -> bool:
    """False for a step taken blind, and for one that ends a row of trials shrunk by one factor."""
    looked = np.array(list(dict.fromkeys(np.round(tried[np.abs(tried) > 1e-9], 7).tolist())))
    if looked.size < 2:
        return False
    factors = looked[1:] / looked[:-1]
    # Two trials are what an interpolation makes too, but not with a round factor between them.
    regular = np.ptp(factors) < 1e-4 if factors.size > 1 else abs(factors[0] * 20 % 1 - 0.5) > 0.499
    return not (regular and factors[0] < 1)


def _searches_uphill(trial: Trial) -> bool:
    """Every value asked for between the first two gradients lies on the rising side of x0."""
    calls = trial.log.calls
    asked = [i for i, call in enumerate(calls[:2000]) if call.oracle == "grad"]
    if not asked:
        return False
    start = calls[asked[0]]
    end = next((i for i in asked if not np.array_equal(calls[i].point, start.point)), len(calls))
    rises = [np.dot(call.point - start.point, start.value) for call in calls[asked[0] : end]]
    return sum(rise > 0 for rise in rises) > 2 and not any(rise < 0 for rise in rises)
