"""Newton's method with one Hessian for every s steps."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from reference.arrays import Matrix, Vector
from reference.checks.descent import cost
from reference.checks.descent.directions import (
    ALIGNED,
    CONFORMING,
    MOST_STEPS,
    require_calls,
    uphill,
)
from reference.checks.descent.rate import superlinear
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.path import SHORTEST_STEP, Path, cosines
from reference.evidence.iterates.reading import path_of
from reference.evidence.trial import Trial
from reference.text import say

# Shorter steps can be collinear to rounding, and then look like one line search.
COUNTABLE = 1e-6


def iterations(trials: Sequence[Trial], *, spare: int) -> Verdict:
    return cost.iterations(trials, factor=1.0, spare=spare)


def rate(trials: Sequence[Trial]) -> Verdict:
    advice = say("Look at the length of the steps: they must be full.")
    return superlinear(trials, advice=advice)


def steps(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if require_calls(verdict, trials, "hess") and _follow_the_latest_hessian(verdict, trials):
        _keep_the_period(verdict, trials)
    return verdict


def _refreshes(trial: Trial, points: Matrix) -> list[int]:
    """The numbers of the iterates at which the Hessian was asked for."""
    asked = trial.log.points("hess")[: 4 * MOST_STEPS].reshape(-1, points.shape[1])
    apart = np.abs(points[:, None] - asked).max(axis=2)
    return [int(k) for k in np.flatnonzero((apart <= SHORTEST_STEP).any(axis=1))]


def _cosines(trial: Trial) -> Vector:
    route = Path(trial.case.problem, path_of(trial).points[: MOST_STEPS + 1], [])
    fresh, expected = _refreshes(trial, route.points), np.empty_like(route.steps)
    for k in range(len(route)):
        if k == 0 or k in fresh:
            curvature = route.problem.hess(route.points[k])
        finite = np.isfinite(curvature).all()
        expected[k] = np.linalg.pinv(curvature) @ -route.gradients[k] if finite else np.nan
    return cosines(route.steps, expected)


def _follow_the_latest_hessian(verdict: Verdict, trials: Sequence[Trial]) -> bool:
    found = {trial: _cosines(trial) for trial in trials if len(path_of(trial))}
    if not found:
        return True
    shares = {trial: float(np.mean(each >= ALIGNED)) for trial, each in found.items()}
    label = say("Share of steps that solve the system of the latest Hessian")
    verdict.measure("direction", label, shares, theory=1.0)
    pooled = np.concatenate(list(found.values()))
    if np.mean(pooled >= ALIGNED) >= CONFORMING:
        return True
    if np.mean(pooled <= -ALIGNED) >= CONFORMING:
        verdict.fault(trials, 0.0, "uphill", uphill())
        return False
    text = say(
        "Only {aligned} of {steps} steps solve the system of the latest Hessian. "
        "Keep that matrix as it is, and take a new gradient at every step.",
        aligned=int(np.sum(pooled >= ALIGNED)),
        steps=pooled.size,
    )
    verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return False


def _rounds(trial: Trial) -> list[int]:
    """Steps served by each Hessian. The last one counts only if it has outlived its round."""
    route = path_of(trial)
    end = int(np.sum(np.linalg.norm(route.steps[:MOST_STEPS], axis=1) > COUNTABLE))
    fresh = _refreshes(trial, route.points[: end + 1])
    rounds = [b - a for a, b in pairwise(fresh)]
    if fresh and end - fresh[-1] > trial.case.arguments["s"]:
        rounds.append(end - fresh[-1])
    return rounds


def _keep_the_period(verdict: Verdict, trials: Sequence[Trial]) -> None:
    rounds = {trial: each for trial in trials if (each := _rounds(trial))}
    periods = {trial: median(each) / trial.case.arguments["s"] for trial, each in rounds.items()}
    verdict.measure("period", say("Steps for each Hessian, in units of s"), periods, theory=1.0)
    kept = [steps == t.case.arguments["s"] for t, each in rounds.items() for steps in each]
    if not kept or np.mean(kept) >= CONFORMING:
        return
    if all(set(each) == {1} for each in rounds.values()):
        text = say("You ask for the Hessian at every step, which is Newton's own method.")
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif all(len({x.tobytes() for x in t.log.points("hess")}) == 1 for t in rounds):
        text = say("You keep the first Hessian for ever. Ask for a new one every s steps.")
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    else:
        text = say(
            "Only {kept} of {rounds} Hessians served exactly s steps. "
            "Look at where your count of the steps starts and at when it asks for a new one.",
            kept=sum(kept),
            rounds=len(kept),
        )
        verdict.fault(trials, 0.0, "wrong-period", text)
