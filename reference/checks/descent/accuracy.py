"""Accuracy in n dimensions: ‖grad(x)‖ ≤ eps."""

import math
from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.stopping import explain_signed_test
from reference.checks.descent.stuck import IDLE_CALLS
from reference.checks.places import Place, shown
from reference.checks.scales import by_digits
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates import stops
from reference.evidence.iterates.reading import has_iterates, whole_path
from reference.evidence.stray_calls import only_at_the_start
from reference.evidence.trial import Trial
from reference.text import say
from reference.theory import StoppingRule

# The student's norm and ours may round differently.
ROUNDING = 1 + 1e-9
# The statements allow steps down to about 1/(4M) times the gradient.
SHORTEST_STEP = 4.0
# A method with inertia can meet either test by chance, this much farther out.
CHANCE = 10.0
# Of f(x0) − f*. One of the shortest steps that a statement allows gains a twentieth.
LEAST_GAIN = 0.04
_MEASURES = {StoppingRule.STEP: stops.step_lengths, StoppingRule.VALUE: stops.changes_of_f}


def small_gradient(trials: Sequence[Trial], *, or_newton_step: bool = False) -> Verdict:
    verdict, errors = Verdict(), {}
    for trial in trials:
        eps, x0 = trial.eps, trial.case.arguments["x0"]
        errors[trial] = error = _error(trial, trial.answer, or_newton_step)
        if error <= eps * ROUNDING or (trial.theory.stopping_rules and _by_an_accepted_rule(trial)):
            continue
        if np.array_equal(trial.answer, x0):
            _stayed(verdict, trial)
            continue
        start = _error(trial, x0, or_newton_step)
        mark = by_digits(error, start, eps)
        text = say(
            "The gradient at the answer is {times} times longer than eps.", times=error / eps
        )
        verdict.fault(trial, mark, "inaccurate", text)
    explain_signed_test(verdict, trials)
    relative = {trial: error / trial.eps for trial, error in errors.items()}
    verdict.measure("error", say("Error, in units of eps"), relative, theory=1.0)
    return verdict


def _stayed(verdict: Verdict, trial: Trial) -> None:
    """Where the code has moved or gone round, the diagnosis of its course gives the cause."""
    x0 = trial.case.arguments["x0"]
    moved = has_iterates(trial) and len(path := whole_path(trial))
    if moved or len(trial.log) >= IDLE_CALLS:
        detail = say(
            "the answer is {point}, after {count} calls.", point=shown(x0), count=len(trial.log)
        )
        text = say("The answer is the starting point x0.")
        place = Place(trial, len(path) if moved else None, detail)
        verdict.fault(trial, 0.0, "no-work", text, place, Rank.SYMPTOM)
        return
    calls = trial.log.calls
    away = next((k for k, call in enumerate(calls) if not np.array_equal(call.point, x0)), None)
    if away is not None and has_iterates(trial) and only_at_the_start(trial, "grad"):
        # It has passed its stopping test, and lost the step or found none.
        oracle, point = calls[away].oracle, shown(calls[away].point)
        detail = say("your code asks for {oracle} at {point}.", oracle=oracle, point=point)
        text = say("Your code tries another point, asks for no gradient there, and returns x0.")
        verdict.fault(trial, 0.0, "no-work", text, Place(trial, 1, detail, (away,)))
        return
    if away is None and len(trial.log.to("grad")) > 1:
        # Its loop may well have gone round, so nothing points to the stopping test.
        detail = say("all {count} calls are at {point}.", count=len(trial.log), point=shown(x0))
        text = say("Your code asks for the gradient at x0 only, and returns x0.")
        verdict.fault(trial, 0.0, "no-work", text, Place(trial, 1, detail, (len(trial.log) - 1,)))
        return
    detail = say(
        "your code stops at {point}, where the gradient is {length} long. With eps = {eps} the "
        "method goes on.",
        point=shown(x0),
        length=shown(_error(trial, x0, or_newton_step=False), 3),
        eps=shown(trial.eps),
    )
    place = Place(trial, 1, detail, (len(trial.log) - 1,))
    verdict.fault(
        trial, 0.0, "no-work", say("Your code returns x0 before it has made a step."), place
    )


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
    # At a degenerate minimum only the given bound tells how long the steps are.
    eps, curvature = (
        trial.eps,
        max(trial.case.problem.spectrum[1], trial.case.arguments.get("L", 0)),
    )
    error = _error(trial, trial.answer, or_newton_step=False)
    implied = {
        StoppingRule.STEP: SHORTEST_STEP * curvature * eps,
        StoppingRule.VALUE: math.sqrt(SHORTEST_STEP * curvature * eps),
    }
    path = whole_path(trial)
    if not len(path) or not _has_gained(trial):
        return False
    for rule in trial.theory.stopping_rules:
        held = _MEASURES[rule](path)[-2:].min() <= eps * ROUNDING
        # A loop may test the step that it has not made yet, which no log shows.
        if error <= implied[rule] * (CHANCE if held else 1):
            return True
    return False


def _has_gained(trial: Trial) -> bool:
    """With a coarse eps, or a steep wall, the tests imply no more than is true of x0."""
    f = trial.case.problem.f
    start, least = f(trial.case.arguments["x0"]), f(trial.case.problem.minimiser)
    return bool(start - f(trial.answer) >= LEAST_GAIN * (start - least))
