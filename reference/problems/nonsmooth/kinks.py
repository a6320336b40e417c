"""Convex functions whose minimum is at a kink.

All have one scale, since the subgradient method is given none and its constant is a guess.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from reference.arrays import Gradient, Matrix, Objective, Vector
from reference.cases import Callback, Case, Numbers
from reference.problems.nearby import free
from reference.problems.smooth import direction, rotation

DISTANCE = (0.45, 0.55)
SLOPE = 2.0
Shape = tuple[Objective, Gradient]


@dataclass(frozen=True)
class Kinked:
    f: Objective
    subgrad: Gradient
    minimiser: Vector


def kinked_case(kind: str, problem: Kinked, x0: Any, steps: int, description: str = "") -> Case:
    shape = problem.minimiser.shape
    given = {
        "f": Callback(problem.f, shape),
        "subgrad": Callback(problem.subgrad, shape),
        "x0": np.array(x0, dtype=float),
        "steps": steps,
    }
    return Case(kind, given, Numbers(shape), problem, problem.minimiser, description)


def absolute_sum(rows: Matrix) -> Shape:
    return lambda y: float(np.abs(rows.dot(y)).sum()), lambda y: np.sign(rows.dot(y)).dot(rows)


def highest(rows: Matrix) -> Shape:
    return lambda y: float(rows.dot(y).max()), lambda y: rows[rows.dot(y).argmax()].copy()


def centred(shape: Shape, minimiser: Vector, minimum: float) -> Kinked:
    value, slope = shape
    return Kinked(
        lambda x: minimum + value(x - minimiser), lambda x: slope(x - minimiser), minimiser
    )


def _axes(rng: np.random.Generator, n: int) -> Matrix:
    """Neither orthogonal nor of one length, so that no run goes round the same few points."""
    return np.diag(rng.uniform(0.85, 1.15, n)) + rng.uniform(-0.12, 0.12, (n, n))


def _deviations(rng: np.random.Generator, turn: Matrix) -> Shape:
    return absolute_sum(SLOPE / np.sqrt(len(turn)) * _axes(rng, len(turn)) @ turn)


def _planes(rng: np.random.Generator, turn: Matrix) -> Shape:
    n = len(turn)
    sides = np.vstack([_axes(rng, n), -_axes(rng, n), *(direction(rng, n) for _ in range(2 * n))])
    return highest(SLOPE * sides @ turn)


def _cone(rng: np.random.Generator, turn: Matrix) -> Shape:
    rows = SLOPE * _axes(rng, len(turn)) @ turn
    tilt = 0.15 * SLOPE * direction(rng, len(turn)) @ turn

    def slope(y: Vector) -> Vector:
        image = rows.dot(y)
        length = np.sqrt(image.dot(image))
        return np.asarray(image.dot(rows) / length + tilt) if length else np.zeros(y.size)

    return lambda y: float(np.linalg.norm(rows.dot(y)) + tilt.dot(y)), slope


def _rounded(rng: np.random.Generator, turn: Matrix) -> Shape:
    value, slope = _deviations(rng, turn)
    return lambda y: 0.85 * value(y) + 0.25 * float(y.dot(y)), lambda y: 0.85 * slope(y) + 0.5 * y


SHAPES: dict[str, Callable[[np.random.Generator, Matrix], Shape]] = {
    "sum of absolute values": _deviations,
    "maximum of linear functions": _planes,
    "cone": _cone,
    "absolute values and squares": _rounded,
}


def draw_kinked(kind: str, n: int, rng: np.random.Generator) -> Case:
    """The method goes the same way however the function is turned and wherever it lies, so the
    seed decides both. The least value has either sign, and is never near 0."""
    turn, minimiser = rotation(free(rng), n), free(rng).uniform(0.6, 1) * direction(free(rng), n)
    minimum = rng.choice([-1, 1]) * rng.uniform(2, 4)
    problem = centred(SHAPES[kind](rng, turn), minimiser, float(minimum))
    x0 = minimiser + rng.uniform(*DISTANCE) * direction(rng, n) @ turn
    return kinked_case(kind, problem, x0, int(rng.integers(70, 81)))
