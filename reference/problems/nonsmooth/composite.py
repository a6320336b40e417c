"""A smooth convex function plus a term h that is known through its proximal map.

A point is drawn first: its proximal point is the solution, and the way back the antigradient there.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from reference.arrays import Gradient, Matrix, Objective, Proximal, Vector
from reference.cases import Callback, Case, Numbers
from reference.problems.nearby import free
from reference.problems.smooth import curvature_between

# L is a bound and not the greatest curvature itself, so that a step just under 2/L still gains.
SLACK = 1.15
CONDITION = (25.0, 40.0)
# Outside its set h rises this steeply instead of being infinite, so that a near miss is near.
WALL = 10.0


class Term(NamedTuple):
    value: Objective
    prox: Proximal


@dataclass(frozen=True)
class Composite:
    f: Objective
    """The whole objective, with h."""
    grad: Gradient
    """Of the smooth part."""
    prox: Proximal
    minimiser: Vector


def composite(smooth: Objective, grad: Gradient, term: Term, minimiser: Any) -> Composite:
    solution = np.array(minimiser, dtype=float)
    return Composite(lambda x: smooth(x) + term.value(x), grad, term.prox, solution)


def composite_case(
    kind: str, problem: Composite, x0: Any, steps: int, bound: float, description: str = ""
) -> Case:
    shape = problem.minimiser.shape
    given = {
        "grad": Callback(problem.grad, shape),
        "prox": Callback(problem.prox, shape, second=()),
        "x0": np.array(x0, dtype=float),
        "steps": steps,
        "L": bound,
    }
    return Case(kind, given, Numbers(shape), problem, problem.minimiser, description)


def lasso(weight: float, ridge: float = 0.0) -> Term:
    """weight·‖x‖₁ + ridge·‖x‖²/2"""
    return Term(
        lambda x: float(weight * np.abs(x).sum() + ridge * x.dot(x) / 2),
        lambda v, t: np.sign(v) * np.maximum(np.abs(v) - t * weight, 0) / (1 + t * ridge),
    )


def _length(weight: float) -> Term:
    def prox(v: Vector, t: float) -> Vector:
        length = np.sqrt(v.dot(v))
        return np.asarray(v * max(1 - t * weight / length, 0.0)) if length else v.copy()

    return Term(lambda x: weight * float(np.linalg.norm(x)), prox)


def _boxed(weight: float, half_width: float) -> Term:
    inner = lasso(weight)
    return Term(
        lambda x: inner.value(x) + WALL * weight * np.maximum(np.abs(x) - half_width, 0).sum(),
        lambda v, t: np.minimum(np.maximum(inner.prox(v, t), -half_width), half_width),
    )


# Each takes the weight. None changes when the axes are permuted or mirrored.
TERMS: dict[str, Callable[[float], Term]] = {
    "lasso": lasso,
    "elastic net": lambda weight: lasso(weight, weight / 10),
    "Euclidean norm": _length,
    "lasso in a box": lambda weight: _boxed(weight, 2.0),
}


def _smooth(rows: Matrix, centre: Vector, tilt: Vector, robust: bool) -> tuple[Objective, Gradient]:
    """Squares of the residuals, or a pseudo-Huber loss, whose curvature is no greater."""

    def value(x: Vector) -> float:
        r = rows.dot(x - centre)
        return float((4 * (np.hypot(2, r) / 2 - 1) if robust else r * r / 2).sum() + tilt.dot(x))

    def grad(x: Vector) -> Vector:
        r = rows.dot(x - centre)
        return np.asarray((2 * r / np.hypot(2, r) if robust else r).dot(rows) + tilt)

    return value, grad


def draw_composite(kind: str, scale: float, robust: bool, rng: np.random.Generator) -> Case:
    """L is about `scale`. The seed permutes and mirrors the axes."""
    n, scale = int(rng.integers(5, 9)), scale * rng.uniform(0.8, 1.25)
    turn = free(rng).permutation(np.eye(n)) * free(rng).choice([-1.0, 1.0], n)
    curvature = curvature_between(rng, n, 1 / rng.uniform(*CONDITION), 1.0)
    weight = rng.uniform(0.1, 0.15)
    # Two coordinates that the lasso sets to zero, and one that the box stops.
    sizes = np.array([*rng.uniform(0.2, 0.6, 2) * weight, 2.2, *rng.uniform(0.8, 1.7, n - 3)])
    beyond = turn @ (sizes * rng.choice([-1.0, 1.0], n))
    solution = TERMS[kind](weight).prox(beyond, 1.0)
    rows = np.linalg.cholesky(curvature).T @ turn.T
    value, grad = _smooth(rows, solution, solution - beyond, robust)
    term = TERMS[kind](scale * weight)
    problem = composite(lambda x: scale * value(x), lambda x: scale * grad(x), term, solution)
    # Far along the steepest axis, where even a cautious step gains, and off along all the others.
    steepest = np.linalg.eigh(curvature)[1][:, -1]
    offset = 3 * steepest * np.sign(steepest[0]) + rng.uniform(-1, 1, n)
    x0 = term.prox(solution + turn @ offset, 0.0)
    bound = float(f"{SLACK * scale:.3g}")
    return composite_case(kind, problem, x0, int(rng.integers(30, 46)), bound)
