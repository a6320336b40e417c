"""Energies that are sums over coordinates, so that exp(−E/θ) can be integrated on a line."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from reference.arrays import Vector

WELLS: dict[str, Callable[[float], float]] = {
    "harmonic well": lambda y: y * y / 2,
    "double well": lambda y: (y * (y / 2 - math.sqrt(2))) ** 2,
    "skewed well": lambda y: math.expm1(y / 2) * 4 - 2 * y,
}
"""Each has its least value, 0, at y = 0."""

_GRID = np.linspace(-16, 16, 3201)


@dataclass(frozen=True)
class Energy:
    """minimum + θ·Σ well((xᵢ − x*ᵢ)/width)"""

    kind: str
    theta: float
    width: float
    minimiser: Vector
    minimum: float = 0.0

    def f(self, x: Vector) -> float:
        y = (x - self.minimiser) / self.width
        return self.minimum + self.theta * sum(map(WELLS[self.kind], y.tolist()))

    @property
    def mean_excess(self) -> float:
        """The mean of E − minimum under the density proportional to exp(−E/θ)."""
        heights, weights = _tabulated(self.kind)
        return self.theta * self.minimiser.size * float(weights @ heights)

    def sample(self, rng: np.random.Generator) -> Vector:
        y = rng.choice(_GRID, self.minimiser.size, p=_tabulated(self.kind)[1])
        return np.asarray(self.minimiser + self.width * y)


@cache
def _tabulated(kind: str) -> tuple[Vector, Vector]:
    heights = np.array([WELLS[kind](y) for y in _GRID.tolist()])
    weights = np.exp(-heights)
    return heights, weights / weights.sum()
