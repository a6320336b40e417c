"""Ravines: f(x) = Σ λᵢ·φ(zᵢ), where z is x − x* in the ravine's own axes.

The profile φ has a bounded second derivative, so the Hessian's eigenvalues have bounds that hold
everywhere and can be given to a method as `mu` and `L`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case, Family
from reference.problems.smooth import Smooth, curvature_between, direction, smooth_case

# How far a wall's curvature strays from that at the minimiser. The heavy ball's theorem is local,
# and much more than this lets it cycle.
UNEVEN = 0.08


class Profile(NamedTuple):
    value: Callable[[Vector], Vector]
    slope: Callable[[Vector], Vector]
    curvature: Callable[[Vector], Vector]
    least: float
    greatest: float


PROFILES = {
    "quadratic ravine": Profile(lambda t: t * t / 2, lambda t: t, np.ones_like, 1.0, 1.0),
    "rippled ravine": Profile(
        lambda t: t * t / 2 + UNEVEN * (t - np.sin(t)),
        lambda t: t + 2 * UNEVEN * np.sin(t / 2) ** 2,
        lambda t: 1 + UNEVEN * np.sin(t),
        1 - UNEVEN,
        1 + UNEVEN,
    ),
    "lopsided ravine": Profile(
        lambda t: t * t / 2 + UNEVEN * ((t * np.hypot(1, t) + np.arcsinh(t)) / 2 - t),
        lambda t: t + UNEVEN * t * t / (1 + np.hypot(1, t)),
        lambda t: 1 + UNEVEN * t / np.hypot(1, t),
        1 - UNEVEN,
        1 + UNEVEN,
    ),
    # Like t⁴/4 near 0, so the Hessian vanishes at the minimiser.
    "degenerate minimum": Profile(
        lambda t: (t * t - np.log1p(t * t)) / 2,
        lambda t: t**3 / (1 + t * t),
        lambda t: t * t * (3 + t * t) / (1 + t * t) ** 2,
        0.0,
        9 / 8,
    ),
}
STRONGLY_CONVEX = {"quadratic ravine": 4, "rippled ravine": 3, "lopsided ravine": 3}
"""The usual numbers of hidden cases of each kind."""


def ravine(kind: str, walls: Matrix, minimiser: Vector) -> Smooth:
    """The axes and the λᵢ are the eigenvectors and eigenvalues of `walls`."""
    profile, (heights, axes) = PROFILES[kind], np.linalg.eigh(walls)
    back = axes * heights
    return Smooth(
        lambda x: float(heights.dot(profile.value((x - minimiser).dot(axes)))),
        lambda x: back.dot(profile.slope((x - minimiser).dot(axes))),
        lambda x: (back * profile.curvature((x - minimiser).dot(axes))) @ axes.T,
        minimiser,
    )


@dataclass(frozen=True)
class Ravines:
    """Ranges from which ravines are drawn. Each case has the arguments `mu` and `L`."""

    eps: float
    dimensions: tuple[int, int] = (3, 5)
    least_curvature: tuple[float, float] = (2.0, 2.5)
    """Drawn evenly on a logarithmic scale."""
    condition: tuple[float, float] = (4.0, 6.0)
    distance: tuple[float, float] = (1.5, 2.5)
    arguments: Callable[[Smooth, np.random.Generator], dict[str, Any]] | None = None
    """Makes the task's further arguments for a drawn problem."""

    def draw(self, kind: str, rng: np.random.Generator) -> Case:
        n = int(rng.integers(*self.dimensions, endpoint=True))
        least = float(np.exp(rng.uniform(*np.log(self.least_curvature))))
        greatest = least * rng.uniform(*self.condition)
        problem = ravine(kind, curvature_between(rng, n, least, greatest), rng.uniform(-2, 2, n))
        x0 = problem.minimiser + rng.uniform(*self.distance) * direction(rng, n)
        bounds = {"mu": least * PROFILES[kind].least, "L": greatest * PROFILES[kind].greatest}
        further = self.arguments(problem, rng) if self.arguments else {}
        return smooth_case(kind, problem, x0, eps=self.eps, **(bounds | further))

    def shallow(self) -> Family:
        """Exact steps lie in the upper half of [0, 1], which a search must be able to reach."""
        flat = replace(
            self, least_curvature=(1.05, 1.15), condition=(1.5, 1.7), distance=(0.6, 0.9)
        )
        return Family(partial(flat.draw, "quadratic ravine"), 1)

    def families(self, counts: dict[str, int] = STRONGLY_CONVEX) -> tuple[Family, ...]:
        return tuple(Family(partial(self.draw, kind), count) for kind, count in counts.items())
