"""Accuracy by the problem's own truth, with the room that the solver's stopping test needs."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from reference.checks.descent.accuracy import ROUNDING
from reference.checks.places import Place, shown
from reference.checks.scales import by_digits
from reference.checks.verdict import Verdict
from reference.evidence.matched.progress import progress_of
from reference.evidence.trial import Trial
from reference.problems.unimodal import Unimodal
from reference.text import Text, say
from reference.theory import Matched, Measure

# In units of eps. A test on the step or on the simplex leaves honest runs up to a few eps off.
UNTESTABLE = 10
# Stopping at length 2·eps and returning a point of the interval are each usual.
ON_AN_INTERVAL = 2
# Of the solver's error on the same case: the same test, met at another point.
SCATTER = 3


def matched(trial: Trial) -> Matched:
    assert isinstance(trial.theory, Matched)
    return trial.theory


def can_be_tested(measure: Measure, oracles: Collection[str], on_interval: bool) -> bool:
    """Whether a solver can know from its calls that it has met eps."""
    if measure is Measure.GRADIENT:
        return "grad" in oracles or "jac" in oracles
    return measure is Measure.DISTANCE and on_interval


def error_at(trial: Trial, x: Any, measure: Measure | None = None) -> float:
    problem, measure = trial.case.problem, measure or matched(trial).measure
    x = float(np.ravel(x)[0]) if isinstance(problem, Unimodal) else x
    try:
        if measure is Measure.DISTANCE:
            errors = [np.linalg.norm(x - problem.minimiser)]
        elif measure is Measure.GRADIENT:
            errors = [np.linalg.norm(problem.grad(x))]
        else:
            errors = [abs(problem.f(x) - problem.f(problem.minimiser))]
            errors += [*problem.cons(x)] if "cons" in trial.log.oracles else []
    except (ArithmeticError, ValueError):
        return math.inf
    return float(np.nan_to_num(np.max(errors), nan=np.inf, posinf=np.inf))


def within_reach(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    errors = {trial: error_at(trial, trial.answer) for trial in trials}
    usual = {trial: error_at(trial, trial.baseline.answer) for trial in trials}
    # A solver that itself misses eps shows that the statement's test does not ensure it.
    is_strict = all(usual[trial] <= _promised(trial) for trial in trials)
    for trial, error in errors.items():
        start, eps = error_at(trial, progress_of(trial).points[0]), trial.eps
        allowed = max(_promised(trial), min(UNTESTABLE * eps, start / 10))
        if trial.reference and is_strict and _is_testable(trial):
            allowed = _promised(trial)
        elif trial.reference:
            allowed = max(allowed, min(SCATTER * usual[trial], start / SCATTER))
        if trial.reference is None and start <= SCATTER * eps:
            text = say("The start is already at the minimum, to within eps.")
            verdict.fault(trial, 0.0, "no-work", text)
        elif error > allowed:
            mark = by_digits(error, start, allowed)
            verdict.fault(trial, mark, "inaccurate", _miss(matched(trial).measure, error / eps))
        elif not is_backed(trial):
            text = say("The answer is right, but the calls made could not have found it.")
            detail = say(
                "after {count} calls your code returns {answer}.",
                count=len(trial.log),
                answer=shown(trial.answer),
            )
            verdict.fault(trial, 0.0, "no-work", text, Place(trial, None, detail))
    verdict.measure(
        "error",
        say("Error, in units of eps"),
        {trial: error / trial.eps for trial, error in errors.items()},
        theory=1.0,
        reference=(error / trial.eps for trial, error in usual.items()),
    )
    return verdict


def is_backed(trial: Trial) -> bool:
    """The calls have told more numbers than the answer has, and have come most of the way to it.
    Only a step by a matrix of derivatives can land from afar."""
    progress, needed = progress_of(trial), np.size(trial.answer) + 1
    told: dict[tuple[str, bytes], int] = {}
    for call in trial.log.calls:
        told[call.oracle, np.asarray(call.point).tobytes()] = np.size(call.value)
        if sum(told.values()) >= needed:
            break
    else:
        return False
    gaps = np.linalg.norm(progress.points[1:] - trial.answer, axis=1)
    is_near = gaps.min(initial=np.inf) <= progress.distances[0] / SCATTER
    return bool(is_near or trial.log.to("hess", "jac"))


def _is_testable(trial: Trial) -> bool:
    on_interval = isinstance(trial.case.problem, Unimodal)
    return can_be_tested(matched(trial).measure, trial.log.oracles, on_interval)


def _promised(trial: Trial) -> float:
    return trial.eps * (ON_AN_INTERVAL if isinstance(trial.case.problem, Unimodal) else ROUNDING)


def _miss(measure: Measure, times: float) -> Text:
    if measure is Measure.DISTANCE:
        return say("The answer is {times} times eps away from the minimiser.", times=times)
    if measure is Measure.GRADIENT:
        return say("The gradient at the answer is {times} times longer than eps.", times=times)
    return say("The answer misses the minimum, or a constraint, by {times} times eps.", times=times)
