"""Accuracy in n dimensions: ‖grad(x)‖ ≤ eps."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.scales import by_digits
from reference.checks.verdict import Verdict
from reference.evidence.trial import Trial
from reference.text import say

# The student's norm and ours may round differently.
ROUNDING = 1 + 1e-9


def small_gradient(trials: Sequence[Trial], *, or_newton_step: bool = False) -> Verdict:
    verdict, errors = Verdict(), {}
    for trial in trials:
        eps, x0 = trial.eps, trial.case.arguments["x0"]
        errors[trial] = error = _error(trial, trial.answer, or_newton_step)
        if error <= eps * ROUNDING:
            continue
        if np.array_equal(trial.answer, x0):
            text = say("The answer is the starting point x0. Return the last iterate.")
            verdict.fault(trial, 0.0, "no-work", text)
            continue
        start = _error(trial, x0, or_newton_step)
        mark = by_digits(error, start, eps)
        if error < start and _was_still_gaining(trial):
            text = say(
                "Your method was still gaining when it stopped, with the gradient {times} times "
                "longer than eps. Look at the stopping test and at any cap on the iterations.",
                times=error / eps,
            )
            verdict.fault(trial, mark, "stopped-early", text)
        text = say(
            "The gradient at the answer is {times} times longer than eps.", times=error / eps
        )
        verdict.fault(trial, mark, "inaccurate", text)
    relative = {trial: error / trial.eps for trial, error in errors.items()}
    verdict.measure("error", say("Error, in units of eps"), relative, theory=1.0)
    return verdict


def _error(trial: Trial, x: Vector, or_newton_step: bool) -> float:
    problem = trial.case.problem
    gradient = problem.grad(x)
    error = float(np.linalg.norm(gradient))
    if or_newton_step:
        return min(error, float(np.linalg.norm(np.linalg.solve(problem.curvature, gradient))))
    return error if np.isfinite(error) else np.inf


def _was_still_gaining(trial: Trial) -> bool:
    """The answer is lower than every gradient point of the first three quarters of the run."""
    points = trial.log.points("grad")
    f = trial.case.problem.f
    earlier = points[: max(3 * len(points) // 4, 1)][-20:]
    return bool(len(points)) and all(f(trial.answer) < f(x) for x in earlier)
