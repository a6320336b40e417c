"""Curved valleys and saddles, where the Hessian is not positive definite everywhere."""

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.problems.lectures import rosenbrock
from reference.problems.smooth import Smooth, rotation, smooth_case

# Steeper valleys cost hundreds of steps to a dogleg that falls back on the Cauchy point.
STEEPNESS = (3.0, 12.0)


def moved(problem: Smooth, axes: Matrix, origin: Vector) -> Smooth:
    """The problem in coordinates x = origin + axes·z, for orthogonal axes."""

    def z(x: Vector) -> Vector:
        return (x - origin).dot(axes)

    def hess(x: Vector) -> Matrix:
        matrix = axes @ problem.hess(z(x)) @ axes.T
        return (matrix + matrix.T) / 2

    return Smooth(
        lambda x: problem.f(z(x)),
        lambda x: axes.dot(problem.grad(z(x))),
        hess,
        origin + axes @ problem.minimiser,
    )


def valley_start(rng: np.random.Generator) -> Vector:
    """A point on the far side of the bend of Rosenbrock's valley."""
    return np.array([rng.uniform(-1.4, -0.6), rng.uniform(0.2, 1.2)])


def valley_case(rng: np.random.Generator, eps: float, shift: float = 0.0) -> Case:
    """With a large `shift`, code that mixes up a point and a step goes wrong at once."""
    axes, origin = rotation(rng, 2), shift + rng.uniform(-1, 1, 2)
    problem = moved(rosenbrock(rng.uniform(*STEEPNESS)), axes, origin)
    return smooth_case("Rosenbrock", problem, origin + axes @ valley_start(rng), eps=eps)


def double_well(walls: Vector, bend: float) -> Smooth:
    """w²/4 + ½ Σ wallsᵢ·(zᵢ − bend·w)² with w = z₀² − 1: a saddle at z₀ = 0, minima at ±1."""

    def parts(z: Vector) -> tuple[float, Vector]:
        well = z[0] ** 2 - 1
        return well, z[1:] - bend * well

    def f(z: Vector) -> float:
        well, off = parts(z)
        return float(well**2 / 4 + walls.dot(off**2) / 2)

    def grad(z: Vector) -> Vector:
        well, off = parts(z)
        return np.concatenate(([z[0] * (well - 2 * bend * walls.dot(off))], walls * off))

    def hess(z: Vector) -> Matrix:
        well, off = parts(z)
        matrix = np.diag(np.concatenate(([0.0], walls)))
        matrix[0, 0] = well - 2 * bend * walls.dot(off) + z[0] ** 2 * 2
        matrix[0, 0] += (2 * bend * z[0]) ** 2 * walls.sum()
        matrix[0, 1:] = matrix[1:, 0] = -2 * bend * z[0] * walls
        return matrix

    return Smooth(f, grad, hess, np.eye(walls.size + 1)[0])


def saddle_case(rng: np.random.Generator, eps: float) -> Case:
    """Starts where Newton's step is short and leads to the saddle."""
    n, bend = int(rng.integers(2, 5)), rng.uniform(0.1, 0.3)
    axes, origin = rotation(rng, n), rng.uniform(-1, 1, n)
    problem = moved(double_well(rng.uniform(1, 4, n - 1), bend), axes, origin)
    start = np.concatenate(([rng.uniform(0.03, 0.1)], rng.uniform(-0.2, 0.2, n - 1) - bend))
    return smooth_case("saddle", problem, origin + axes @ start, eps=eps)
