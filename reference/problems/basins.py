"""Functions of two variables with many basins: a lattice of ridges laid over a funnel."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.arrays import Vector
from reference.problems.nearby import free

# The funnel rises this much over the first cell. Its tip is rounded so that f is smooth.
RISE = 2.0
TIP = 0.2
POWERS = {"ridged cone": 1.0, "ridged bowl": 1.3, "ridged funnel": 0.9}


@dataclass(frozen=True)
class Basins:
    """RISE·((|y|² + TIP²)^(power/2) − TIP^power) + ridge·Σ sin²(πyᵢ), in lattice coordinates y."""

    minimiser: Vector
    power: float = 1.0
    ridge: float = 2.0
    spacing: float = 0.7
    angle: float = 0.0
    minimum: float = 0.0

    def f(self, x: Vector) -> float:
        first, second = (x - self.minimiser).tolist()
        cos, sin = math.cos(self.angle) / self.spacing, math.sin(self.angle) / self.spacing
        return self._height(cos * first + sin * second, cos * second - sin * first)

    def _height(self, u: float, v: float) -> float:
        funnel = math.hypot(u, v, TIP) ** self.power - TIP**self.power
        ridges = math.sin(math.pi * u) ** 2 + math.sin(math.pi * v) ** 2
        return float(self.minimum + RISE * funnel + self.ridge * ridges)

    def local_minimiser(self, i: int, j: int) -> Vector:
        """The bottom of the basin in cell (i, j), as the fixed point of ∇f = 0 solved for sin."""
        cell = np.array([i, j], dtype=float)
        y = cell
        for _ in range(12):
            pull = RISE * self.power * (y @ y + TIP**2) ** (self.power / 2 - 1) * y
            y = cell - np.arcsin(pull / (math.pi * self.ridge)) / (2 * math.pi)
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return np.asarray(self.minimiser + self.spacing * np.array([[cos, -sin], [sin, cos]]) @ y)

    @cached_property
    def runner_up(self) -> float:
        """The second lowest minimum: any lower point lies in the global basin."""
        return self.f(self.local_minimiser(1, 0))


def basins(kind: str, rng: np.random.Generator) -> Basins:
    return Basins(
        minimiser=free(rng).uniform(-5, 5, 2),
        power=POWERS[kind],
        ridge=rng.uniform(1.8, 2.2),
        spacing=rng.uniform(0.65, 0.75),
        angle=free(rng).uniform(0, 2 * math.pi),
        minimum=rng.uniform(-3, 3),
    )
