"""Steps along the antigradient that are projected on a convex set."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.scales import by_digits, by_excess
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.constrained.projections import ROUNDING, walk_of
from reference.evidence.trial import Trial
from reference.text import say

OUTSIDE = 1e-9
# Honest runs have every move explained. Momentum has only its first ones.
EXPLAINED_SHARE = 0.7
INFEASIBLE = 0.5


def fixed_point(trials: Sequence[Trial]) -> Verdict:
    """‖x − project(x − grad(x))‖ ≤ eps."""
    verdict, errors = Verdict(), {}
    for trial in trials:
        x0, error = trial.case.arguments["x0"], _residual(trial, trial.answer)
        errors[trial] = error / trial.eps
        if error <= trial.eps + ROUNDING:
            continue
        if np.array_equal(trial.answer, x0):
            text = say("The answer is the starting point x0. Return the last iterate.")
            verdict.fault(trial, 0.0, "no-work", text)
            continue
        text = say(
            "A projected step of length 1 moves the answer by {times} times eps. "
            "Look at the stopping test: a step's length must be divided by α.",
            times=errors[trial],
        )
        verdict.fault(trial, by_digits(error, _residual(trial, x0), trial.eps), "inaccurate", text)
    verdict.measure("error", say("Error, in units of eps"), errors, theory=1.0)
    return verdict


def iterations(trials: Sequence[Trial], *, allowed: int) -> Verdict:
    """By the median, since backtracking can hit a step just short of 2/L on a single case."""
    verdict = Verdict()
    taken = verdict.measure(
        "iterations",
        say("Iterations"),
        {trial: walk_of(trial).iterations for trial in trials},
        reference=(walk_of(trial.baseline).iterations for trial in trials),
    )
    if taken and taken > allowed:
        text = say(
            "The median case took {taken} iterations, and the allowance is {allowed}. "
            "Look at the length of the steps and at the stopping test.",
            taken=round(taken),
            allowed=allowed,
        )
        verdict.fault(trials, by_excess(taken, allowed), "too-many-evaluations", text)
    return verdict


def follow_projections(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    walks = {trial: walk_of(trial) for trial in trials}
    shares = {trial: walk.explained / max(walk.moves, 1) for trial, walk in walks.items()}
    label = say("Share of moves that are projected gradient steps")
    if (verdict.measure("projected-steps", label, shares, theory=1.0) or 0) < EXPLAINED_SHARE:
        text = say(
            "Only {explained} of {moves} moves lead to what project gave for a step along the "
            "antigradient. Project x − α·grad(x), with α > 0, at every iteration.",
            explained=sum(walk.explained for walk in walks.values()),
            moves=sum(walk.moves for walk in walks.values()),
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict


def feasible(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    for trial in trials:
        points, project = trial.log.points("grad"), trial.case.arguments["project"].function
        projected = {np.asarray(call.value).tobytes() for call in trial.log.to("project")}
        others = (x for x in points if x.tobytes() not in projected)
        if outside := sum(not np.abs(project(x) - x).max() <= OUTSIDE for x in others):
            text = say(
                "{outside} of {calls} calls to grad were outside the feasible set. "
                "Project each new point before you use it.",
                outside=outside,
                calls=len(points),
            )
            verdict.fault(trial, INFEASIBLE, "infeasible", text)
    return verdict


def _residual(trial: Trial, x: Vector) -> float:
    project = trial.case.arguments["project"].function
    residual = float(np.linalg.norm(x - project(x - trial.case.problem.grad(x))))
    return residual if np.isfinite(residual) else np.inf
