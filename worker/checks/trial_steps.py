"""The calls of a search for one step, read as steps α along the given direction."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reference.text import say
from worker.checks.interval_cost import FREE_REPEATS
from worker.checks.scales import WASTEFUL, by_excess
from worker.checks.verdict import Verdict
from worker.trial import Trial

# Relative to the point's size. Far above the drift of x when it is moved in place.
SAME_POINT = 1e-10
# Short searches hide a habit of recomputing, so one seen in this share of the cases counts in all.
HABIT = 1 / 3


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


def on_the_ray(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    for trial in trials:
        if astray := sum(not step.alpha >= 0 for step in steps_of(trial)[:20]):
            text = say(
                "{count} of your first calls were not at x + α·d with α ≥ 0. Look at the sign of "
                "the step, at the direction, and at whether x is changed between trials.",
                count=astray,
            )
            verdict.fault(trial, 0.0, "off-the-ray", text)
    return verdict


def calls(trials: Sequence[Trial], *, most: int = 0, beyond_reference: int = 0) -> Verdict:
    """Allows `most` trial steps, or the reference's and `beyond_reference` more."""
    verdict = Verdict()
    counts = {trial: _trial_points(trial) for trial in trials}
    for trial, count in counts.items():
        allowed = most or _trial_points(trial.baseline) + beyond_reference
        if count > allowed:
            text = say(
                "{count} trial steps where at most {allowed} are needed. Look at how fast the "
                "step changes, and stop at the first one that passes.",
                count=count,
                allowed=allowed,
            )
            verdict.fault(trial, by_excess(count, allowed), "too-many-evaluations", text)
    repeats = [_repeats(trial) for trial in trials]
    if sum(count > FREE_REPEATS for count in repeats) >= HABIT * len(trials):
        text = say(
            "{repeats} of {calls} calls asked again for a value or gradient already computed. "
            "Keep f and the slope at x, and evaluate each trial step once.",
            repeats=sum(repeats),
            calls=sum(len(trial.log) for trial in trials),
        )
        verdict.fault(trials, WASTEFUL, "repeated-evaluations", text)
    reference = (_trial_points(trial.baseline) for trial in trials)
    verdict.measure("trials", say("Trial steps"), counts, reference=reference)
    return verdict


def _trial_points(trial: Trial) -> int:
    points = {np.asarray(call.point).tobytes() for call in trial.log.calls}
    return len(points - {trial.case.problem.x.tobytes()})


def _repeats(trial: Trial) -> int:
    distinct = {(call.oracle, np.asarray(call.point).tobytes()) for call in trial.log.calls}
    return len(trial.log) - len(distinct)
