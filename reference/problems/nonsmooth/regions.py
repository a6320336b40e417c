"""A smooth convex function on a bounded set that is known through its linear oracle.

The solution and the gradient there are drawn first, so the truth is exact.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from reference.arrays import Gradient, Matrix, Objective, Vector
from reference.cases import Callback, Case, Numbers
from reference.problems.convex import convex
from reference.problems.nearby import free
from reference.problems.smooth import curvature_between, direction, rotation

# At the solution. Elsewhere it is under 1.5 times as much, which the statement bounds by 4.
CURVATURE = (1.5, 2.7)


class Region(NamedTuple):
    lmo: Gradient
    excess: Objective
    """Positive outside the set, by about the distance to it."""


@dataclass(frozen=True)
class OnRegion:
    f: Objective
    grad: Gradient
    region: Region
    minimiser: Vector

    def gap(self, x: Vector) -> float:
        g = self.grad(x)
        return float(g.dot(x - self.region.lmo(g)))


def region_case(kind: str, problem: OnRegion, x0: Any, eps: float, description: str = "") -> Case:
    shape = problem.minimiser.shape
    given = {
        "f": Callback(problem.f, shape),
        "grad": Callback(problem.grad, shape),
        "lmo": Callback(problem.region.lmo, shape),
        "x0": np.array(x0, dtype=float),
        "eps": eps,
    }
    return Case(kind, given, Numbers(shape), problem, problem.minimiser, description)


def _lowest(vertices: Matrix) -> Gradient:
    return lambda g: vertices[vertices.dot(g).argmin()].copy()


def simplex(n: int) -> Region:
    return Region(_lowest(np.eye(n)), lambda x: float(max(-x.min(), abs(x.sum() - 1))))


def diamond(n: int) -> Region:
    vertices = np.vstack([np.eye(n), -np.eye(n)])
    return Region(_lowest(vertices), lambda x: float(np.abs(x).sum() - 1))


def box(half_width: float) -> Region:
    return Region(
        lambda g: np.where(g > 0, -half_width, half_width),
        lambda x: float(np.abs(x).max() - half_width),
    )


def ball() -> Region:
    def lmo(g: Vector) -> Vector:
        length = np.sqrt(g.dot(g))
        return np.asarray(-g / length if 0 < length < np.inf else np.eye(g.size)[0])

    return Region(lmo, lambda x: float(np.linalg.norm(x) - 1))


class Layout(NamedTuple):
    region: Region
    solution: Vector
    slope: Vector
    """The gradient at the solution, up to a positive factor."""
    start: Vector


def _face(rng: np.random.Generator, n: int) -> Vector:
    """A point well inside the face of the first three vertices."""
    shares = np.append(rng.uniform(0.5, 1.5, 3), np.zeros(n - 3))
    return np.asarray(shares / shares.sum())


def _on_simplex(rng: np.random.Generator, n: int) -> Layout:
    solution = _face(rng, n)
    return Layout(simplex(n), solution, (solution == 0) * rng.uniform(0.8, 1.2, n), np.eye(n)[-1])


def _on_diamond(rng: np.random.Generator, n: int) -> Layout:
    solution = _face(rng, n)
    slope = np.where(solution > 0, -1.0, rng.uniform(-0.3, 0.3, n))
    return Layout(diamond(n), solution, slope, -np.eye(n)[-1])


def _on_box(rng: np.random.Generator, n: int) -> Layout:
    solution = np.append(rng.uniform(-0.2, 0.2, 2), np.full(n - 2, 0.5))
    slope = np.append(np.zeros(2), -rng.uniform(0.5, 0.8, n - 2))
    return Layout(box(0.5), solution, slope, rng.uniform(-0.4, 0.0, n))


def _on_ball(rng: np.random.Generator, n: int) -> Layout:
    solution = direction(rng, n)
    return Layout(ball(), solution, -solution, 0.6 * direction(rng, n) - 0.3 * solution)


def _inside(rng: np.random.Generator, n: int) -> Layout:
    away = direction(rng, n)
    return Layout(diamond(n), rng.uniform(-0.3, 0.3, n) / n, np.zeros(n), away / np.abs(away).sum())


LAYOUTS: dict[str, Callable[[np.random.Generator, int], Layout]] = {
    "simplex": _on_simplex,
    "ℓ₁ ball": _on_diamond,
    "box": _on_box,
    "ball": _on_ball,
    "inner solution": _inside,
}


def draw_on_region(
    kind: str, shape: str, n: int, pull: float, eps: float, rng: np.random.Generator
) -> Case:
    """`pull` scales the gradient at the solution. The seed turns the whole problem about the
    origin, which keeps the cost of a slip that takes a point for a direction."""
    region, solution, slope, start = LAYOUTS[kind](rng, n)
    bowl = convex(shape, rng, curvature_between(rng, n, *CURVATURE), solution, bend=0.5)
    turn, tilt = rotation(free(rng), n), pull * slope
    shift = 3 * turn @ direction(rng, n)

    def back(x: Vector) -> Vector:
        return np.asarray((x - shift).dot(turn))

    def f(x: Vector) -> float:
        y = back(x)
        return bowl.f(y) + float(tilt.dot(y))

    placed = Region(
        lambda g: shift + turn.dot(region.lmo(g.dot(turn))), lambda x: region.excess(back(x))
    )
    problem = OnRegion(
        f, lambda x: turn.dot(bowl.grad(back(x)) + tilt), placed, shift + turn @ solution
    )
    return region_case(kind, problem, shift + turn @ start, eps)
