"""The course's worked examples and other fixed problems for public cases."""

import math
from typing import Any

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.problems.smooth import Smooth, quadratic, smooth_case
from reference.problems.unimodal import Unimodal, interval_case

LAB_FORMULA = "f = 7x₁² + 4x₁x₂ + 2x₂² + 10x₁"
LAB_QUADRATIC = quadratic(np.array([[14.0, 4.0], [4.0, 4.0]]), np.array([-1.0, 1.0]), -5.0)

ELLIPSE_FORMULA = "f = x₁² + 4x₂² − 1"
ELLIPSE = quadratic(np.diag([2.0, 8.0]), np.zeros(2), -1.0)

CHAIN_FORMULA = "f = 2x₁² + 2x₂² + 2x₃² + x₁x₂ + x₂x₃"
CHAIN = quadratic(np.array([[4.0, 1.0, 0.0], [1.0, 4.0, 1.0], [0.0, 1.0, 4.0]]), np.zeros(3), 0.0)

# No entry of its Hessian is zero, so a direction must be made conjugate to all the earlier ones.
TROUGH_FORMULA = "f = x₁² + 5x₂² + 25x₃² + 2x₁x₂ + 2x₁x₃ + 4x₂x₃"
TROUGH = quadratic(np.array([[2.0, 2.0, 2.0], [2.0, 10.0, 4.0], [2.0, 4.0, 50.0]]), np.zeros(3))

EXPONENTIAL_FORMULA = "f = exp(x₁ + x₂) − (x₁ + x₂) + x₁² + 2x₂² − 1"
EXPONENTIAL = Smooth(
    lambda x: float(np.expm1(x[0] + x[1]) - (x[0] + x[1]) + x[0] ** 2 + 2 * x[1] ** 2),
    lambda x: np.expm1(x[0] + x[1]) + np.array([2 * x[0], 4 * x[1]]),
    lambda x: np.exp(x[0] + x[1]) + np.diag([2.0, 4.0]),
    np.zeros(2),
)


def _ring() -> Smooth:
    """Neither quadratic nor separable, so methods that agree on a quadratic part ways here."""
    differences = np.array([[1.0, -1.0, 0.0], [0.0, 1.0, -1.0], [-1.0, 0.0, 1.0]])
    weights = np.array([1.0, 3.0, 7.0])

    def f(x: Vector) -> float:
        # The differences add up to 0. Taking them off cancels their rounding next to x*.
        u = differences.dot(x)
        return float((np.expm1(u) - u).sum() + weights.dot(x * x))

    def grad(x: Vector) -> Vector:
        return np.asarray(np.expm1(differences.dot(x)).dot(differences) + 2 * weights * x)

    def hess(x: Vector) -> Matrix:
        scaled = differences.T * np.exp(differences.dot(x))
        return np.asarray(scaled @ differences + np.diag(2 * weights))

    return Smooth(f, grad, hess, np.zeros(3))


RING_FORMULA = "f = exp(x₁ − x₂) + exp(x₂ − x₃) + exp(x₃ − x₁) + x₁² + 3x₂² + 7x₃² − 3"
RING = _ring()


def rosenbrock(steepness: float = 100.0) -> Smooth:
    """(1 − x₁)² + steepness·(x₂ − x₁²)²"""

    def f(x: Vector) -> float:
        return float((1 - x[0]) ** 2 + steepness * (x[1] - x[0] ** 2) ** 2)

    def grad(x: Vector) -> Vector:
        wall = 2 * steepness * (x[1] - x[0] ** 2)
        return np.array([2 * (x[0] - 1) - 2 * x[0] * wall, wall])

    def hess(x: Vector) -> Matrix:
        mixed = -4 * steepness * x[0]
        return np.array(
            [[2 + steepness * (12 * x[0] ** 2 - 4 * x[1]), mixed], [mixed, 2 * steepness]]
        )

    return Smooth(f, grad, hess, np.ones(2))


INTERVAL_CASES = (
    interval_case(
        "minimum at the right end",
        Unimodal(lambda x: (math.hypot(x, math.sqrt(3)) + 5 - x) / 5, -3.0, 8.0, 8.0),
        0.05,
        "f = (√(x² + 3) + 5 − x)/5",
    ),
    interval_case(
        "smooth",
        Unimodal(lambda x: math.exp(x) - 2 * x, -1.0, 3.0, math.log(2)),
        1e-3,
        "f = exp(x) − 2x",
    ),
    interval_case(
        "kinked",
        Unimodal(lambda x: abs(x - 1.3) + x / 4, 0.0, 5.0, 1.3),
        1e-5,
        "f = |x − 1.3| + x/4",
    ),
)


def lab_case(x0: tuple[float, float], **arguments: Any) -> Case:
    return smooth_case("quadratic", LAB_QUADRATIC, x0, LAB_FORMULA, **arguments)


def ellipse_case(x0: tuple[float, float], **arguments: Any) -> Case:
    return smooth_case("quadratic", ELLIPSE, x0, ELLIPSE_FORMULA, **arguments)


def long_steps_case(**arguments: Any) -> Case:
    """Its exact steps are about 0.6 and 0.97 in turn. A search on [0, 1] that has one wrong value
    loses the minimum only beyond a first trial point, or next to the end."""
    problem = quadratic(np.diag([1.02, 1.7]), np.zeros(2))
    return smooth_case("quadratic", problem, (0.25, 0.65), "f = 0.51x₁² + 0.85x₂²", **arguments)


def chain_case(x0: tuple[float, float, float], **arguments: Any) -> Case:
    return smooth_case("quadratic", CHAIN, x0, CHAIN_FORMULA, **arguments)


def exponential_case(x0: tuple[float, float], **arguments: Any) -> Case:
    return smooth_case("exponential", EXPONENTIAL, x0, EXPONENTIAL_FORMULA, **arguments)


def trough_case(x0: tuple[float, float, float], **arguments: Any) -> Case:
    return smooth_case("quadratic", TROUGH, x0, TROUGH_FORMULA, **arguments)


def ring_case(x0: tuple[float, float, float], **arguments: Any) -> Case:
    return smooth_case("exponential", RING, x0, RING_FORMULA, **arguments)
