"""Penalty and barrier methods, seen by the minimisers of their inner problems.

Whatever the inner solver, it ends where ∇f + s·Jᵀw(c) is about zero, with w given by the kind of
term and s > 0 by t. Fitting s at each gradient call finds these stages without knowing any t.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.trial import Trial

Weights = Callable[[Matrix], Matrix]
"""From rows of constraint values to the term's derivative by each; NaN where it has none."""


class Fit(NamedTuple):
    scales: Vector
    residuals: Vector


def answer_fit(trial: Trial, weights: Weights) -> Fit:
    return fit_stage(
        trial, trial.answer[None], trial.case.problem.grad(trial.answer)[None], weights
    )


def gradient_calls(trial: Trial) -> tuple[Matrix, Matrix]:
    if (key := "gradient calls") not in trial.derived:
        pairs = np.array([(call.point, call.value) for call in trial.log.to("grad")])
        trial.derived[key] = pairs.reshape(-1, 2, trial.case.problem.minimiser.size)
    return trial.derived[key][:, 0], trial.derived[key][:, 1]


def push_of(trial: Trial, points: Matrix, weights: Weights) -> Matrix:
    """The term's gradient at each point, but for its scale."""
    problem = trial.case.problem
    return np.einsum("km,kmn->kn", weights(problem.cons(points)), problem.cons_jac(points))


def fit_stage(trial: Trial, points: Matrix, gradients: Matrix, weights: Weights) -> Fit:
    problem, push = trial.case.problem, push_of(trial, points, weights)
    scales = -np.sum(gradients * push, axis=1) / np.sum(push * push, axis=1)
    residuals = np.linalg.norm(gradients + scales[:, None] * push, axis=1)
    shares = residuals / np.linalg.norm(problem.grad(problem.minimiser))
    return Fit(scales, np.where((scales > 0) & np.isfinite(shares), shares, np.inf))
