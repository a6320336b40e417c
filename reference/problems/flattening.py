"""Convex functions whose curvature fades away from the minimiser, so Newton's step overshoots."""

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.problems.smooth import Smooth, direction, rotation, smooth_case

# Keeps the function strongly convex, and Newton's step under a few hundred.
RIDGE = 0.02
# Full steps that converge at all from these starts do so within ten.
PATIENCE = 20
# Keeps the region of full steps so small that steps which jump about do not land in it by chance.
STEEPNESS = (3.0, 5.0)


def hyperbolic(rows: Matrix, shifts: Vector, minimiser: Vector) -> Smooth:
    """Σ √(1 + uᵢ²) with u = rows·(x − x*) + shifts, less its tangent at x*, plus a ridge.

    The shifts break the symmetry that would give Newton's method order 3.
    """
    rest = np.hypot(1, shifts)

    def f(x: Vector) -> float:
        y = x - minimiser
        t = rows.dot(y)
        u = t + shifts
        # The height above the tangent, in a form that does not cancel next to x*.
        heights = t * t / (rest * (np.hypot(1, u) * rest + 1 + shifts * u))
        return float(heights.sum() + RIDGE / 2 * y.dot(y))

    def grad(x: Vector) -> Vector:
        u = rows.dot(x - minimiser) + shifts
        return (u / np.hypot(1, u) - shifts / rest).dot(rows) + RIDGE * (x - minimiser)

    def hess(x: Vector) -> Matrix:
        scaled = rows.T * np.hypot(1, rows.dot(x - minimiser) + shifts) ** -1.5
        return scaled @ scaled.T + RIDGE * np.eye(minimiser.size)

    return Smooth(f, grad, hess, minimiser)


def full_steps_converge(problem: Smooth, x: Vector) -> bool:
    for _ in range(PATIENCE):
        x = x - np.linalg.solve(problem.hess(x), problem.grad(x))
    return bool(np.linalg.norm(x - problem.minimiser) < 1)


def overshoot_case(rng: np.random.Generator, eps: float, spare_rows: int) -> Case:
    """A start from which full Newton steps do not converge."""
    while True:
        n = int(rng.integers(2, 5))
        m = n + spare_rows
        rows = rotation(rng, m)[:, :n] * rng.uniform(*STEEPNESS, n)
        shifts = rng.choice([-1, 1], m) * rng.uniform(0.2, 0.5, m)
        problem = hyperbolic(rows, shifts, rng.uniform(-2, 2, n))
        x0 = problem.minimiser + rng.uniform(2, 4) * direction(rng, n)
        if not full_steps_converge(problem, x0):
            kind = "robust regression" if spare_rows else "hyperbolic"
            return smooth_case(kind, problem, x0, eps=eps)


LOPSIDED_FORMULA = "f = ln(9 + exp(−4x₁)) + 0.4x₁ + 0.3(x₁² + x₂²) + 8"


def lopsided() -> Smooth:
    """Steep on one side of x₁ = 0 and gentle on the other, and nowhere near 0 in value."""

    def share(x: Vector) -> float:
        return float(np.exp(-np.logaddexp(0, 4 * x[0] + np.log(9))))

    return Smooth(
        lambda x: float(np.logaddexp(np.log(9), -4 * x[0]) + 0.4 * x[0] + 0.3 * x.dot(x) + 8),
        lambda x: np.array([0.4 - 4 * share(x), 0.0]) + 0.6 * x,
        lambda x: np.diag([16 * share(x) * (1 - share(x)) + 0.6, 0.6]),
        np.zeros(2),
    )
