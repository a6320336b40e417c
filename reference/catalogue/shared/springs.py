"""A public case with enough variables for a limited memory or a short solve to matter."""

from typing import Any

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.problems.smooth import Smooth, smooth_case

FORMULA = "f = Σ (exp(uᵢ) − uᵢ − 1) + Σ i²(xᵢ − 1)²/2, where uᵢ = xᵢ − xᵢ₊₁"


def springs_case(x0: tuple[float, ...], **arguments: Any) -> Case:
    n = len(x0)
    differences, weights = -np.diff(np.eye(n), axis=0), np.arange(1.0, n + 1) ** 2

    def f(x: Vector) -> float:
        u = differences.dot(x)
        return float((np.expm1(u) - u).sum() + weights.dot((x - 1) ** 2) / 2)

    def grad(x: Vector) -> Vector:
        return np.asarray(np.expm1(differences.dot(x)).dot(differences) + weights * (x - 1))

    def hess(x: Vector) -> Matrix:
        scaled = differences.T * np.exp(differences.dot(x))
        return np.asarray(scaled @ differences + np.diag(weights))

    return smooth_case("exponential", Smooth(f, grad, hess, np.ones(n)), x0, FORMULA, **arguments)
