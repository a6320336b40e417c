"""The calls of a search for one step, read as steps α along the given direction."""

import math
from typing import NamedTuple

import numpy as np

from reference.evidence.differences import stencils_of
from reference.evidence.iterates.path import FARTHEST
from reference.evidence.trial import Trial, per_trial

# Relative to the point's size. Far above the drift of x when it is moved in place.
SAME_POINT = 1e-10
# The usual steps of a difference are 1e-8 to 1e-3, and the slope at x is the first to be needed.
WIDEST_DIFFERENCE, FIRST_CALLS = 1.001e-3, 3


class Step(NamedTuple):
    oracle: str
    alpha: float
    """0 at x itself, and NaN for a point off the line."""
    call: int = 0
    """Its index in the log."""


@per_trial
def steps_of(trial: Trial) -> list[Step]:
    """Differences of f that stand for a slope are read as one call to grad."""
    return _fold_differences(_read(trial))


def _read(trial: Trial) -> list[Step]:
    calls = {
        index: (call.oracle, call.point)
        for index, call in enumerate(trial.log.calls)
        if call.oracle in ("f", "grad")
    }
    for stencil in () if trial.log.to("grad") else stencils_of(trial):
        calls[stencil.calls[0]] = ("grad", stencil.centre)
        for index in stencil.calls[1:]:
            if not np.array_equal(calls[index][1], stencil.centre):
                del calls[index]
    ray = trial.case.problem
    points = np.array([point for _, point in calls.values()], dtype=float).reshape(-1, ray.x.size)
    moves = points - ray.x
    alphas = moves @ ray.d / (ray.d @ ray.d)
    aside = np.abs(moves - np.outer(alphas, ray.d)).max(axis=1)
    alphas[~(aside <= SAME_POINT * (1 + np.abs(points).max(axis=1)))] = np.nan
    alphas[np.abs(moves).max(axis=1) <= 1e-3 * SAME_POINT] = 0.0
    return list(map(Step, (oracle for oracle, _ in calls.values()), alphas.tolist(), calls))


def _fold_differences(steps: list[Step]) -> list[Step]:
    """Those along d itself: φ(α + h) against φ(α − h) or φ(α)."""
    first = [step.alpha for step in steps[:FIRST_CALLS]]
    h = min((alpha for alpha in first if alpha > 0), default=math.inf)
    if h > WIDEST_DIFFERENCE or any(step.oracle == "grad" for step in steps):
        return steps
    alphas = np.array([step.alpha for step in steps])

    def has_neighbour(k: int, offset: float) -> bool:
        near = alphas[max(k - 2, 0) : k + 3]
        return bool((np.abs(near - alphas[k] - offset) < h / 100).any())

    central = any(abs(alpha + h) < h / 100 for alpha in first)
    folded = []
    for k, step in enumerate(steps):
        if has_neighbour(k, -2 * h if central else -h) or step.alpha == h:
            centre = step.alpha - h
            known = alphas[np.abs(alphas - centre) < h / 100]
            folded.append(Step("grad", float(known[0]) if known.size else centre, step.call))
        elif not (central and has_neighbour(k, 2 * h)):
            folded.append(step)
    return folded


def first_calls(trial: Trial, *oracles: str) -> list[Step]:
    """The first call of these oracles at each positive step, in order."""
    firsts: dict[str, Step] = {}
    for step in steps_of(trial):
        if step.oracle in oracles and 0 < step.alpha < math.inf:
            firsts.setdefault(f"{step.alpha:.12g}", step)
    return list(firsts.values())


def tried(trial: Trial, *oracles: str) -> list[float]:
    """The distinct positive steps at which these oracles were called, in order."""
    return [step.alpha for step in first_calls(trial, *oracles)]


def was_called(trial: Trial, oracle: str, alpha: float) -> bool:
    return any(step.oracle == oracle and same_step(step.alpha, alpha) for step in steps_of(trial))


def number_of(trial: Trial, call: int) -> int:
    """Which trial step a call belongs to, counted from 1. A call that is at none takes the next."""
    return 1 + sum(step.call < call for step in first_calls(trial, "f", "grad"))


def strays(trial: Trial) -> list[Step]:
    """The calls at finite points that are not x + α·d with α ≥ 0."""
    return [
        step
        for step in steps_of(trial)
        if not step.alpha >= 0 and np.abs(trial.log.calls[step.call].point).max() < FARTHEST
    ]


def leaves_the_line(trial: Trial) -> bool:
    """At once: by its first trial step, or in place of a call at x."""
    return any(math.isnan(s.alpha) and number_of(trial, s.call) == 1 for s in strays(trial))


def at_origin(trial: Trial) -> bool:
    """A point that is built without x, or with d in its place, then lies on the ray as well."""
    return not trial.case.problem.x.any()


def differenced(trial: Trial) -> list[Step]:
    """The slopes that were worked out from values of f."""
    return [step for step in steps_of(trial) if step.oracle != trial.log.calls[step.call].oracle]


def same_step(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-7)
