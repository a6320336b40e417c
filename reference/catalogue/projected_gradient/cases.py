"""Convex functions on simple sets. A point outside is drawn first: its projection is the
solution, and the way back to it the antigradient there."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from reference.arrays import Gradient, Matrix, Vector
from reference.cases import Callback, Case, Family
from reference.catalogue.projections import solver as sets
from reference.problems.constrained import any_turn, placed, tilted
from reference.problems.convex import convex
from reference.problems.lectures import CHAIN, CHAIN_FORMULA, LAB_FORMULA, LAB_QUADRATIC
from reference.problems.nearby import free
from reference.problems.smooth import Smooth, curvature_between, direction, rotation, smooth_case

EPS = 1e-5
# Clear of 4 and 8, where a halved step is 2/L and a weak test of decrease lets it zigzag.
CURVATURE = (5.0, 7.2)
# Near the statement's greatest curvature: the constant step 1/10 converges, and 1/9 does not.
STEEP = (5.0, 18.0)
# A projection this near the solution is the solution. Otherwise the last bits would decide whether
# a run that fails to stop comes to rest, or backtracks until the call limit.
AT_REST = 1e-13
Set = tuple[Gradient, Vector]


def _case(kind: str, problem: Smooth, project: Gradient, x0: Any, description: str = "") -> Case:
    oracle = Callback(project, problem.minimiser.shape)
    return smooth_case(kind, problem, x0, description, project=oracle, eps=EPS)


def _ball(rng: np.random.Generator, n: int, reach: float = 1.5) -> Set:
    centre, radius = rng.uniform(-2, 2, n), rng.uniform(2, 3)
    project = partial(sets.project_ball, centre=centre, radius=radius)
    return project, centre + reach * radius * direction(rng, n)


def _box(rng: np.random.Generator, n: int) -> Set:
    lower = rng.uniform(-2, 0, n)
    upper = lower + rng.uniform(1.5, 3, n)
    shares = rng.permutation([-0.4, 1.4, *rng.uniform(0.2, 0.8, n - 2)])
    return partial(sets.project_box, lower=lower, upper=upper), lower + shares * (upper - lower)


def _orthant(rng: np.random.Generator, n: int) -> Set:
    return sets.project_orthant, rng.uniform(0.5, 2, n) * rng.permutation([-1, -1] + [1] * (n - 2))


def _affine(rng: np.random.Generator, n: int) -> Set:
    rows, b = rotation(rng, n)[:2], rng.normal(size=2)
    return lambda x: x - (rows.dot(x) - b).dot(rows), rng.uniform(-2, 2, n)


_SETS: dict[str, Callable[[np.random.Generator, int], Set]] = {
    "ball": _ball,
    "box": _box,
    "orthant": _orthant,
    "affine set": _affine,
    "inner solution": partial(_ball, reach=0.8),
}


def _turn(kind: str, rng: np.random.Generator, n: int) -> Matrix:
    """Boxes and orthants keep their faces along the axes."""
    if kind in ("box", "orthant"):
        return free(rng).permutation(np.eye(n)) * free(rng).choice([-1.0, 1.0], n)
    return any_turn(rng, n)


def _draw(kind: str, shape: str, spectrum: tuple[float, float], rng: np.random.Generator) -> Case:
    n = int(rng.integers(4, 7))
    (unturned, beyond), turn = _SETS[kind](rng, n), _turn(kind, rng, n)
    solution = turn @ unturned(beyond)

    def project(x: Vector) -> Vector:
        nearest = turn.dot(unturned(x.dot(turn)))
        rest = nearest - solution
        return solution.copy() if rest.dot(rest) < AT_REST**2 else nearest

    bowl = convex(shape, rng, curvature_between(rng, n, *spectrum), np.zeros(n), bend=0.5)
    problem = tilted(placed(bowl, turn, solution), solution - turn @ beyond)
    return _case(kind, problem, project, project(solution + 2 * turn @ direction(rng, n)))


HIDDEN = (
    *(
        Family(partial(_draw, kind, shape, CURVATURE))
        for kind in _SETS
        for shape in ("quadratic", "logistic regression")
    ),
    Family(partial(_draw, "inner solution", "quadratic", STEEP)),
)
PUBLIC = (
    _case(
        "box",
        replace(LAB_QUADRATIC, minimiser=np.array([-0.5, 0.5])),
        lambda x: np.clip(x, -0.5, 2),
        (2, 2),
        f"{LAB_FORMULA}, −0.5 ≤ x₁, x₂ ≤ 2",
    ),
    _case(
        "affine set",
        replace(LAB_QUADRATIC, minimiser=np.array([-1.0, 2.0])),
        lambda x: x - (x.sum() - 1) / 2,
        (1, 0),
        f"{LAB_FORMULA}, x₁ + x₂ = 1",
    ),
    _case(
        "box",
        replace(CHAIN, minimiser=np.array([1, -4 / 15, 1 / 15])),
        lambda x: np.clip(x, (1, -2, -2), (3, 2, 2)),
        (3, 2, -1),
        f"{CHAIN_FORMULA}, 1 ≤ x₁ ≤ 3, −2 ≤ x₂, x₃ ≤ 2",
    ),
)
