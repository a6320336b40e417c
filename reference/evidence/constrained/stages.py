"""Penalty and barrier methods, seen by the minimisers of their inner problems.

Whatever the inner solver, it ends where ∇f + s·Jᵀw(c) is about zero, with w given by the kind of
term and s > 0 by t. Fitting s at each gradient call finds these stages without knowing any t.
"""

from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.constrained.searches import gradient_points, own_stencils
from reference.evidence.differences import IDLE_CALLS
from reference.evidence.trial import Trial, per_trial
from reference.methods.constraint_terms import Weights

# Residuals are shares of ‖∇f(x*)‖. Solving to a gradient of eps leaves at most 0.025.
STAGE_RESIDUAL = 0.05
# A solver without `grad` spends many calls near each minimiser, so a sample holds them all.
MOST_SAMPLED = 1_500
# A solver that uses `grad` asks for it among its first calls.
FIRST_CALLS = 20
# Code that asks twice at each iterate seems to end a solve after every two gradient calls.
CALLS_PER_SOLVE = 3
# The least factor allowed for t is 2, and a fitted one is off by a few per cent.
GROWTH = 1.8
# In units of eps. A solver that stops at a gradient of eps does not get this near and stay there.
OVERSOLVED = 1e-3


class Fit(NamedTuple):
    scales: Vector
    residuals: Vector


class Stage(NamedTuple):
    """A point, as the minimiser for the t that suits it best."""

    call: int
    point: Vector
    t: float
    """NaN where no positive t helps."""
    slope: float
    """The least length of the inner gradient over all t."""
    solved: bool


def answer_fit(trial: Trial, weights: Weights) -> Fit:
    return fit_stage(
        trial, trial.answer[None], trial.case.problem.grad(trial.answer)[None], weights
    )


def avoids_grad(trial: Trial) -> bool:
    early = (call.oracle == "grad" for call in trial.log.calls[:FIRST_CALLS])
    return len(trial.log) > FIRST_CALLS and not any(early) and _is_idle(trial)


def _is_idle(trial: Trial) -> bool:
    return bool(own_stencils(trial)) or len(gradient_points(trial)[0]) <= IDLE_CALLS


def keeps_gradients_apart(trial: Trial) -> bool:
    """It asks for `grad` and for `cons_jac`, and never at one point, as an inner gradient needs."""
    asked = [{x.tobytes() for x in trial.log.points(name)} for name in ("grad", "cons_jac")]
    return all(asked) and not avoids_grad(trial) and asked[0].isdisjoint(asked[1])


def gradient_calls(trial: Trial) -> tuple[Matrix, Matrix]:
    return _sightings(trial)[1:]


@per_trial
def _sightings(trial: Trial) -> tuple[list[int], Matrix, Matrix]:
    """Calls, points and gradients. Where no gradient can be read, calls to f stand in."""
    (indices, points), calls = gradient_points(trial), trial.log.calls
    if avoids_grad(trial) or own_stencils(trial):
        indices, points = (indices, points) if own_stencils(trial) else ([], points[:0])
        after = own_stencils(trial)[-1].calls[-1] + 1 if indices else 0
        rest = [k for k in range(after, len(calls)) if calls[k].oracle == "f"]
        rest = rest[:: len(rest) // MOST_SAMPLED + 1]
        indices, points = indices + rest, np.vstack([points, *(calls[k].point for k in rest)])
        gradients = [trial.case.problem.grad(x) for x in points]
    else:
        gradients = [calls[k].value for k in indices]
    return indices, points, np.reshape(gradients, points.shape)


def push_of(trial: Trial, points: Matrix, weights: Weights) -> Matrix:
    """The term's gradient at each point, but for its scale."""
    problem = trial.case.problem
    return np.einsum("km,kmn->kn", weights(problem.cons(points)), problem.cons_jac(points))


def fit_stage(trial: Trial, points: Matrix, gradients: Matrix, weights: Weights) -> Fit:
    scales, slopes = _least_slopes(gradients, push_of(trial, points, weights))
    shares = slopes / _unit(trial)
    return Fit(scales, np.where((scales > 0) & np.isfinite(shares), shares, np.inf))


def _least_slopes(gradients: Matrix, push: Matrix) -> tuple[Vector, Vector]:
    scales = -np.sum(gradients * push, axis=1) / np.sum(push * push, axis=1)
    helping = np.where(scales > 0, scales, 0.0)
    return scales, np.linalg.norm(gradients + helping[:, None] * push, axis=1)


def _unit(trial: Trial) -> float:
    """Where no constraint is active ∇f(x*) is zero; elsewhere it is a little under 1 long."""
    problem = trial.case.problem
    return float(np.linalg.norm(problem.grad(problem.minimiser))) if problem.binds else 1.0


def stage_at(trial: Trial, call: int, x: Vector, weights: Weights) -> Stage:
    return _stages(trial, [call], x[None], trial.case.problem.grad(x)[None], weights)[0]


def answer_stage(trial: Trial, weights: Weights) -> Stage:
    return stage_at(trial, len(trial.log) - 1, trial.answer, weights)


def passed_stages(trial: Trial, weights: Weights, within: float = STAGE_RESIDUAL) -> list[Stage]:
    """Every gradient point that about minimises some inner problem, if only in passing."""
    indices, points, gradients = _sightings(trial)
    near = np.flatnonzero(fit_stage(trial, points, gradients, weights).residuals <= within)
    return _stages(trial, [indices[k] for k in near], points[near], gradients[near], weights)


@per_trial
def restarts_of(trial: Trial) -> dict[int, int]:
    """A new solve asks again for a gradient that is known. For each point at which a solve ended
    so: its row in `gradient_calls`, and how many did."""
    first: dict[bytes, int] = {}
    rows = [first.setdefault(x.tobytes(), k) for k, x in enumerate(gradient_points(trial)[1])]
    ended: dict[int, int] = {}
    for k, row in enumerate(rows):
        if row != k:
            ended[rows[k - 1]] = ended.get(rows[k - 1], 0) + 1
    return ended


def ends_of(trial: Trial, weights: Weights) -> list[Stage]:
    """Where solves ended and another began. Code that repeats calls has false ends among them,
    and code that keeps every gradient has none."""
    indices, points, gradients = _sightings(trial)
    rows = sorted(restarts_of(trial))
    return _stages(trial, [indices[k] for k in rows], points[rows], gradients[rows], weights)


def first_abandoned(trial: Trial, weights: Weights, since: int = 0) -> Stage | None:
    """The first end after the call `since` that solves nothing, if the ends can be trusted."""
    ends = [] if repeats_its_calls(trial) else ends_of(trial, weights)
    return next((each for each in ends if each.call >= since and not each.solved), None)


def repeats_its_calls(trial: Trial) -> bool:
    return CALLS_PER_SOLVE * len(restarts_of(trial)) >= len(gradient_points(trial)[0])


def _stages(
    trial: Trial, calls: list[int], points: Matrix, gradients: Matrix, weights: Weights
) -> list[Stage]:
    scales, slopes = _least_slopes(gradients, push_of(trial, points, weights))
    inside = trial.case.problem.cons(points).max(axis=1) < 0
    ts = np.where(scales > 0, np.where(inside, 1 / scales, scales), np.nan)
    solved = slopes <= STAGE_RESIDUAL * _unit(trial)
    return list(map(Stage, calls, points, ts.tolist(), slopes.tolist(), solved.tolist()))
