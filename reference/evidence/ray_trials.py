"""The calls of a search for one step, read as steps α along the given direction."""

import math
from typing import NamedTuple

import numpy as np

from reference.evidence.trial import Trial

# Relative to the point's size. Far above the drift of x when it is moved in place.
SAME_POINT = 1e-10


class Step(NamedTuple):
    oracle: str
    alpha: float
    """0 at x itself, and NaN for a point off the line."""


def steps_of(trial: Trial) -> list[Step]:
    if "steps" not in trial.derived:
        ray = trial.case.problem
        points = trial.log.points("f", "grad").reshape(-1, ray.x.size)
        moves = points - ray.x
        alphas = moves @ ray.d / (ray.d @ ray.d)
        aside = np.abs(moves - np.outer(alphas, ray.d)).max(axis=1)
        alphas[~(aside <= SAME_POINT * (1 + np.abs(points).max(axis=1)))] = np.nan
        alphas[np.abs(moves).max(axis=1) <= 1e-3 * SAME_POINT] = 0.0
        oracles = (call.oracle for call in trial.log.calls)
        trial.derived["steps"] = list(map(Step, oracles, alphas.tolist()))
    steps: list[Step] = trial.derived["steps"]
    return steps


def tried(trial: Trial, *oracles: str) -> list[float]:
    """The distinct positive steps at which these oracles were called, in order."""
    alphas = (step.alpha for step in steps_of(trial) if step.oracle in oracles)
    return list(dict.fromkeys(alpha for alpha in alphas if 0 < alpha < math.inf))


def same_step(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-7)
