"""Starts at which the quadratic model misleads by a chosen amount, whatever the first radius.

Each function is plain but for a narrow feature at the origin, where its runs begin. The feature
sets the gain ratio of the first trial step, and the long way after it shows the next radius.
"""

import math
from dataclasses import replace

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.problems.nonconvex import moved
from reference.problems.smooth import Smooth, rotation, smooth_case

# A short move along one axis would read as a difference quotient.
_AXES = np.array([[0.6, 0.8], [0.8, -0.6]])
_TURNED = "u = 0.6x₁ + 0.8x₂, v = 0.8x₁ − 0.6x₂"
# Under the least cap on the radius that the statement allows.
_FAR = 90.0
# More than the bowl's height at the ledge.
_DEPTH = 500.0
# With these the model at the start is 5.4 times as concave as the ridge.
_CREST, _CREST_WIDTH = 0.00022, 0.01


def _ledge(drop: float, width: float, lead: float, across: float = 1.0) -> Smooth:
    """A bowl with a sudden drop, `across` times as curved across the way as along it. Newton's
    step from the origin is under 0.1 long, and lands on the bowl well beyond the drop."""
    centre, walls = np.array([_FAR, 0.0]), np.array([1.0, across])

    def rise(z: Vector) -> float:
        return math.tanh(z[0] / width + lead)

    def f(z: Vector) -> float:
        return float((z - centre).dot(walls * (z - centre)) / 20 + drop * (1 - rise(z)))

    def grad(z: Vector) -> Vector:
        return walls * (z - centre) / 10 - np.array([drop / width * (1 - rise(z) ** 2), 0.0])

    def hess(z: Vector) -> Matrix:
        return np.diag([0.1 + 2 * drop / width**2 * rise(z) * (1 - rise(z) ** 2), across / 10])

    return Smooth(f, grad, hess, centre)


def ledge_case(drop: float, width: float, lead: float, eps: float) -> Case:
    formula = f"f = ((u − {_FAR:g})² + v²)/20 + {drop}·(1 − tanh(u/{width} + {lead})), {_TURNED}"
    problem = moved(_ledge(drop, width, lead), _AXES, np.zeros(2))
    return smooth_case("ledge", problem, (0, 0), formula, eps=eps)


def sunken_ledge_case(rng: np.random.Generator, eps: float) -> Case:
    """The first step has ρ = 0.13, which is less than on the crest. All values are negative, so
    that none can stand in for a gain. It is not round, and leaves the rule on fading growth to
    the cases that are the same on every seed."""
    plain, origin = _ledge(drop=1.3, width=0.003, lead=0.025, across=2.0), rng.uniform(-1, 1, 2)
    sunken = replace(plain, f=lambda z: plain.f(z) - _DEPTH)
    return smooth_case("ledge", moved(sunken, rotation(rng, 2), origin), origin, eps=eps)


def crest_case(eps: float) -> Case:
    """A wide ridge with a sharp crest. A first step of any length from 0.1 to 10 gains about a
    fifth of its promise, nearly all of which comes from the model's quadratic term."""

    def crest(z: Vector) -> tuple[float, float]:
        t = float(z[0]) / _CREST_WIDTH
        return t, _CREST * math.exp(-t * t)

    def f(z: Vector) -> float:
        return float(((z[0] + 0.01) ** 2 - 2500) ** 2 / 1e4 + z[1] ** 2 + crest(z)[1])

    def grad(z: Vector) -> Vector:
        (t, height), u = crest(z), z[0] + 0.01
        return np.array([u * (u * u / 2500 - 1) - 2 * t * height / _CREST_WIDTH, 2 * z[1]])

    def hess(z: Vector) -> Matrix:
        (t, height), u = crest(z), z[0] + 0.01
        return np.diag([3 * u * u / 2500 - 1 + (4 * t * t - 2) * height / _CREST_WIDTH**2, 2.0])

    formula = f"f = ((u + 0.01)² − 2500)²/10⁴ + v² + {_CREST}·exp(−(u/{_CREST_WIDTH})²), {_TURNED}"
    problem = moved(Smooth(f, grad, hess, np.array([49.99, 0.0])), _AXES, np.zeros(2))
    return smooth_case("saddle", problem, (0, 0), formula, eps=eps)
