"""Means of many terms: generalised linear models with a minimiser known by construction.

Term i is H(aᵢ·x) − bᵢ aᵢ·x. The residuals H′(aᵢ·x*) − bᵢ are made orthogonal to the columns of
the design matrix, so their gradients cancel at x* although none of them is zero.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix, Vector
from reference.problems.smooth import direction

# In units of the loss's curvature. The gap at which a constant step stalls is then under a
# hundredth of that at distance 1.
NOISE = 0.05


class Loss(NamedTuple):
    value: Callable[[Vector], Vector]
    slope: Callable[[Vector], Vector]
    curvature: float
    """At zero."""


LOSSES = {
    "least squares": Loss(lambda t: t * t / 2, lambda t: t, 1.0),
    "logistic regression": Loss(
        lambda t: np.logaddexp(0, t), lambda t: 0.5 + 0.5 * np.tanh(t / 2), 0.25
    ),
    "Poisson regression": Loss(np.exp, np.exp, 1.0),
}


@dataclass(frozen=True)
class FiniteSum:
    loss: Loss
    rows: Matrix
    targets: Vector
    minimiser: Vector

    def f(self, x: Vector) -> float:
        t = self.rows @ x
        return float(np.mean(self.loss.value(t) - self.targets * t))

    def grad(self, x: Vector) -> Vector:
        return self.batch_grad(x, np.arange(len(self.rows)))

    def batch_grad(self, x: Vector, indices: NDArray[np.intp]) -> Vector:
        rows = self.rows[indices]
        residuals = self.loss.slope(rows.dot(x)) - self.targets[indices]
        return np.asarray(residuals.dot(rows) / len(rows))


def finite_sum(kind: str, rng: np.random.Generator, m: int, n: int) -> FiniteSum:
    """Rows have length 1, so the Hessian is near `loss.curvature / n` times the identity."""
    loss, minimiser = LOSSES[kind], 0.5 * direction(rng, n)
    rows = np.linalg.qr(rng.normal(size=(m, n)))[0]
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    noise = NOISE * loss.curvature * rng.normal(size=m)
    noise -= rows @ np.linalg.lstsq(rows, noise)[0]
    return FiniteSum(loss, rows, loss.slope(rows @ minimiser) + noise, minimiser)
