"""Strongly convex families with a chosen Hessian at the minimiser.

Each is f(x) = ½ yᵀBy + φ(Ay) with y = x − x*. Its minimum is 0 and it is computed without
cancellation, so that values still compare rightly next to x*. None is symmetric about x*:
symmetry would give Newton's method order 3.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from reference.arrays import Gradient, Hessian, Matrix, Objective, Vector
from reference.cases import Case, Family
from reference.problems.smooth import Smooth, curvature_between, direction, quadratic, smooth_case

# Half of the curvature at x* comes from the quadratic term, so none is ever below m/2.
QUADRATIC_SHARE = 0.5
_EXP_LIMIT = 500.0

Outer = tuple[Objective, Gradient, Hessian]


def _log_sum_exp(rng: np.random.Generator, m: int) -> Outer:
    weights = rng.dirichlet(np.full(m, 4.0))

    def value(t: Vector) -> float:
        t = t - weights.dot(t)
        top = max(t.tolist())
        if top < _EXP_LIMIT:
            return math.log1p(weights.dot(np.expm1(t) - t))
        return top + math.log(weights.dot(np.exp(t - top)))

    def shares(t: Vector) -> Vector:
        raised = weights * np.exp(t - max(t.tolist()))
        return raised / raised.sum()

    def hessian(t: Vector) -> Matrix:
        p = shares(t)
        return np.diag(p) - np.outer(p, p)

    return value, lambda t: shares(t) - weights, hessian


def _logistic(rng: np.random.Generator, m: int) -> Outer:
    """The loss of logistic regression whose labels are the model's own probabilities at x*."""
    labels = 0.5 + rng.choice([-1, 1], m) * rng.uniform(0.15, 0.35, m)
    logits, ones = np.log(labels / (1 - labels)), np.ones(m)

    def value(t: Vector) -> float:
        if max(t.tolist()) < _EXP_LIMIT:
            return float(ones.dot(np.log1p(labels * np.expm1(t))) - labels.dot(t))
        return float(ones.dot(np.logaddexp(0, t + logits) + np.log(1 - labels)) - labels.dot(t))

    def fitted(t: Vector) -> Vector:
        return 0.5 + 0.5 * np.tanh((t + logits) / 2)

    return value, lambda t: fitted(t) - labels, lambda t: np.diag(fitted(t) * (1 - fitted(t)))


def _quartic(rng: np.random.Generator, m: int) -> Outer:
    # The second derivative 1 + 6·skew·t + 0.6·t² stays positive while |skew| < 0.258.
    skew = rng.choice([-1, 1], m) * rng.uniform(0.12, 0.24, m)
    return (
        lambda t: float((t * t).dot(0.5 + t * (skew + 0.05 * t))),
        lambda t: t * (1 + t * (3 * skew + 0.2 * t)),
        lambda t: np.diag(1 + t * (6 * skew + 0.6 * t)),
    )


_OUTER: dict[str, Callable[[np.random.Generator, int], Outer]] = {
    "log-sum-exp": _log_sum_exp,
    "logistic regression": _logistic,
    "quartic": _quartic,
}
NON_QUADRATIC = tuple(_OUTER)


def convex(
    kind: str, rng: np.random.Generator, curvature: Matrix, minimiser: Vector, bend: float
) -> Smooth:
    """A problem of this kind that departs from its quadratic model about 1/bend away from x*."""
    if kind == "quadratic":
        return quadratic(curvature, minimiser)
    n = minimiser.size
    value, gradient, hessian = _OUTER[kind](rng, n + 3)
    rows = rng.normal(size=(n + 3, n))
    have = np.linalg.cholesky(rows.T @ hessian(np.zeros(n + 3)) @ rows)
    want = np.linalg.cholesky((1 - QUADRATIC_SHARE) * curvature)
    rows = rows @ np.linalg.solve(have.T, want.T)
    stretch = bend / math.sqrt(np.sum(rows**2) / rows.size)
    rows, height, base = stretch * rows, stretch**-2, QUADRATIC_SHARE * curvature
    back = np.ascontiguousarray(height * rows.T)

    def f(x: Vector) -> float:
        y = x - minimiser
        return 0.5 * float(y.dot(base.dot(y))) + height * value(rows.dot(y))

    def grad(x: Vector) -> Vector:
        y = x - minimiser
        return base.dot(y) + back.dot(gradient(rows.dot(y)))

    def hess(x: Vector) -> Matrix:
        matrix = base + back @ hessian(rows.dot(x - minimiser)) @ rows
        return (matrix + matrix.T) / 2

    return Smooth(f, grad, hess, minimiser)


@dataclass(frozen=True)
class Bowls:
    """Ranges from which convex cases are drawn. The defaults keep every exact step along the
    antigradient inside [0, 1], whether or not the direction is normalised."""

    eps: float
    dimensions: tuple[int, int] = (3, 5)
    least_curvature: tuple[float, float] = (2.0, 2.5)
    condition: tuple[float, float] = (4.0, 7.0)
    distance: tuple[float, float] = (0.6, 0.9)
    bend: float = 2.0
    arguments: Callable[[Smooth, np.random.Generator], dict[str, Any]] | None = None
    """Makes the task's further arguments for a drawn problem."""

    def draw(self, kind: str, rng: np.random.Generator) -> Case:
        n = int(rng.integers(*self.dimensions, endpoint=True))
        least = rng.uniform(*self.least_curvature)
        curvature = curvature_between(rng, n, least, least * rng.uniform(*self.condition))
        problem = convex(kind, rng, curvature, rng.uniform(-2, 2, n), self.bend)
        x0 = problem.minimiser + rng.uniform(*self.distance) * direction(rng, n)
        further = self.arguments(problem, rng) if self.arguments else {}
        return smooth_case(kind, problem, x0, eps=self.eps, **further)

    def families(self, quadratics: int, of_each_other: int) -> tuple[Family, ...]:
        counts = {"quadratic": quadratics, **dict.fromkeys(NON_QUADRATIC, of_each_other)}
        return tuple(Family(partial(self.draw, kind), count) for kind, count in counts.items())
