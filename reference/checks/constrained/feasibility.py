"""Accuracy under constraints cons(x) ≤ 0, and calls that keep to the interior."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.scales import by_digits
from reference.checks.verdict import Verdict
from reference.evidence.trial import Trial
from reference.text import say

# The stopping bounds hold at exact inner minimisers. An inner gradient of eps moves a barrier's
# gap by up to 10%, on the textbook's example, where the bound is tight.
INEXACT_INNER = 1.25
LEFT_INTERIOR = 0.5


def near_optimum(trials: Sequence[Trial]) -> Verdict:
    """Both |f − f*| and the greatest violation are within eps."""
    verdict, errors = Verdict(), {}
    for trial in trials:
        x0, allowed = trial.case.arguments["x0"], INEXACT_INNER * trial.eps
        gap, violation = _misses(trial, trial.answer)
        error = max(gap, violation)
        errors[trial] = error / trial.eps
        if error <= allowed:
            continue
        if np.array_equal(trial.answer, x0):
            text = say("The answer is the starting point x0. Return the last iterate.")
            verdict.fault(trial, 0.0, "no-work", text)
            continue
        mark = by_digits(error, max(_misses(trial, x0)), allowed)
        if violation > allowed:
            text = say(
                "The answer breaks a constraint by {times} times eps. "
                "Look at the stopping test and at how t changes.",
                times=violation / trial.eps,
            )
            verdict.fault(trial, mark, "infeasible", text)
        else:
            text = say(
                "f at the answer differs from the constrained minimum by {times} times eps. "
                "Check that t grows far enough and that each inner problem is solved.",
                times=gap / trial.eps,
            )
            verdict.fault(trial, mark, "inaccurate", text)
    verdict.measure("error", say("Error, in units of eps"), errors, theory=1.0)
    return verdict


def _misses(trial: Trial, x: Vector) -> tuple[float, float]:
    problem = trial.case.problem
    misses = [abs(problem.f(x) - problem.f(problem.minimiser)), problem.cons(x).max(initial=0)]
    gap, violation = np.nan_to_num(misses, nan=np.inf, posinf=np.inf)
    return float(gap), float(violation)


def strictly_inside(trials: Sequence[Trial]) -> Verdict:
    """The answer and every point at which the gradient was asked for."""
    verdict, counts = Verdict(), {}
    for trial in trials:
        problem = trial.case.problem
        points = trial.log.points("grad").reshape(-1, problem.minimiser.size)
        if trial.answered:
            points = np.vstack([points, trial.answer])
        counts[trial] = outside = int((~(problem.cons(points) < 0).all(axis=1)).sum())
        if outside:
            text = say(
                "{outside} of {points} iterates are not strictly inside the feasible set. "
                "Reject a trial point unless every constraint is negative, before calling grad.",
                outside=outside,
                points=len(points),
            )
            verdict.fault(trial, LEFT_INTERIOR, "left-interior", text)
    verdict.measure("outside", say("Iterates outside the feasible set"), counts, theory=0)
    return verdict
