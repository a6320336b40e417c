"""A run's iterates, and the geometry of its steps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.arrays import Matrix, Vector
from reference.problems.smooth import Smooth

# A point is on a ray while its distance from it is below this share of its distance along it,
# plus what rounding explains. Successive directions of honest methods differ by 1e-3 and more.
OFF_RAY = 1e-7
ROUNDING = 8 * np.finfo(float).eps
# A step shorter than this has lost its direction to rounding.
SHORTEST_STEP = 1e-11
FARTHEST = 1e100
# The same formula in another order of operations differs by 1e-9 of a step at most.
SAME_STEP = 1e-4


@dataclass(frozen=True)
class Path:
    problem: Smooth
    points: Matrix
    """The iterates, one a row."""
    tried: list[Vector]
    """For each step, the multiples of it at which the line search looked, where that is known."""

    def __len__(self) -> int:
        return max(len(self.points) - 1, 0)

    def first(self, steps: int) -> "Path":
        if steps >= len(self):
            return self
        return Path(self.problem, self.points[: steps + 1], self.tried[:steps])

    @cached_property
    def steps(self) -> Matrix:
        return np.diff(self.points, axis=0)

    @cached_property
    def gradients(self) -> Matrix:
        return np.array([self.problem.grad(x) for x in self.points]).reshape(self.points.shape)

    @cached_property
    def slopes(self) -> Vector:
        """The gradient at the start of each step, times that step."""
        return np.asarray(np.sum(self.gradients[:-1] * self.steps, axis=1))

    def ends_within(self, eps: float) -> bool:
        return bool(np.linalg.norm(self.gradients[-1]) <= eps)

    def sets_out_uphill(self, k: int) -> bool:
        """Step k, from 0, points uphill, and its search has looked only on that side."""
        return bool(self.gradients[k] @ self.steps[k] > 0 and np.all(self.tried[k] > -1e-9))

    @cached_property
    def values(self) -> Vector:
        return np.array([value_of(self.problem, x) for x in self.points])

    @cached_property
    def errors(self) -> Vector:
        """Distances to the minimiser in the energy norm, in which the theory's bounds hold."""
        offsets = self.points - self.problem.minimiser
        return np.sqrt(np.sum((offsets @ self.problem.curvature) * offsets, axis=1))


def cosines(first: Matrix, second: Matrix) -> Vector:
    """Row by row; NaN where either is zero."""
    lengths = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
    return np.asarray(np.sum(first * second, axis=1) / lengths)


def moving(points: list[Vector]) -> list[Vector]:
    """Up to the first point that has run away, without those that stay in place or come again."""
    if not (distinct := list({point.tobytes(): point for point in points}.values())):
        return []
    rows = np.array(distinct)
    if (lost := ~(np.abs(rows) < FARTHEST)).any():
        rows = rows[: lost.any(axis=1).argmax()]
    gaps = np.abs(rows[1:] - rows[:-1]).max(axis=1).tolist()
    kept = distinct[: min(len(rows), 1)]
    for before, point, gap in zip(distinct, distinct[1:], gaps, strict=False):
        if (gap if kept[-1] is before else np.abs(point - kept[-1]).max()) > SHORTEST_STEP:
            kept.append(point)
    return kept


def slopes_left(path: Path) -> Vector:
    return np.asarray(np.abs(np.sum(path.gradients[1:] * path.steps, axis=1) / path.slopes))


def shares_of_the_way(path: Path) -> Vector:
    """Each step over the distance to the minimum along its line, if f were a parabola there."""
    return np.asarray(1 - np.sum(path.gradients[1:] * path.steps, axis=1) / path.slopes)


def moved_axes(path: Path) -> np.ndarray:
    """For each step, which coordinates it changes."""
    return np.asarray(np.abs(path.steps) > SHORTEST_STEP)


def value_of(problem: Smooth, x: Vector) -> float:
    try:
        return problem.f(x)
    except (ArithmeticError, ValueError):
        return np.inf
