"""Accuracy in n dimensions: ‖grad(x)‖ ≤ eps."""

import math
from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.scales import by_digits
from reference.checks.verdict import Verdict
from reference.evidence.iterates import stops
from reference.evidence.iterates.reading import whole_path
from reference.evidence.trial import Trial
from reference.text import say
from reference.theory import StoppingRule

# The student's norm and ours may round differently.
ROUNDING = 1 + 1e-9
# The statements allow steps down to about 1/(4M) times the gradient.
SHORTEST_STEP = 4.0
# A method with inertia can meet either test by chance, this much farther out.
CHANCE = 10.0
_MEASURES = {StoppingRule.STEP: stops.step_lengths, StoppingRule.VALUE: stops.changes_of_f}


def small_gradient(trials: Sequence[Trial], *, or_newton_step: bool = False) -> Verdict:
    verdict, errors = Verdict(), {}
    for trial in trials:
        eps, x0 = trial.eps, trial.case.arguments["x0"]
        errors[trial] = error = _error(trial, trial.answer, or_newton_step)
        if error <= eps * ROUNDING or (trial.theory.stopping_rules and _by_an_accepted_rule(trial)):
            continue
        if np.array_equal(trial.answer, x0):
            text = say("The answer is the starting point x0. Return the last iterate.")
            verdict.fault(trial, 0.0, "no-work", text)
            continue
        start = _error(trial, x0, or_newton_step)
        mark = by_digits(error, start, eps)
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


def _by_an_accepted_rule(trial: Trial) -> bool:
    """A test on the step or on f, where the instructor accepts it. A run that hardly moves meets
    both at once, so the answer must also be as near as the test implies for a sensible step."""
    eps, curvature = trial.eps, trial.case.problem.spectrum[1]
    error = _error(trial, trial.answer, or_newton_step=False)
    implied = {
        StoppingRule.STEP: SHORTEST_STEP * curvature * eps,
        StoppingRule.VALUE: math.sqrt(SHORTEST_STEP * curvature * eps),
    }
    start = _error(trial, trial.case.arguments["x0"], or_newton_step=False)
    for rule in trial.theory.stopping_rules:
        path = whole_path(trial)
        held = len(path) and _MEASURES[rule](path)[-2:].min() <= eps * ROUNDING
        # A loop may test the step that it has not made yet, which no log shows.
        if error < start and error <= implied[rule] * (CHANCE if held else 1):
            return True
    return False
