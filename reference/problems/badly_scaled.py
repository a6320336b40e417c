"""Well-conditioned problems whose variables are measured in very different units."""

from functools import partial

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case, Family
from reference.problems.ravines import ravine
from reference.problems.smooth import Smooth, direction, smooth_case

# The eigenvalues of the Hessian scaled to a unit diagonal lie this far from 1. Below 1, so that
# the scaled step converges with no search; well above 0, so that it is not Newton's.
COUPLING = (0.4, 0.55)
# Powers of ten between the units of the first and the last variable.
DECADES = (1.2, 2.0)

_KINDS = {
    "badly scaled quadratic": ("quadratic ravine", 2),
    "badly scaled, rippled": ("rippled ravine", 3),
    "badly scaled, lopsided": ("lopsided ravine", 3),
}


def rescaled(problem: Smooth, scales: Vector) -> Smooth:
    """The problem in the variables x = y/scales."""
    return Smooth(
        lambda x: problem.f(scales * x),
        lambda x: scales * problem.grad(scales * x),
        lambda x: np.outer(scales, scales) * problem.hess(scales * x),
        problem.minimiser / scales,
    )


def families(eps: float) -> tuple[Family, ...]:
    usual = (Family(partial(_draw, kind, eps), count) for kind, (_, count) in _KINDS.items())
    return (*usual, Family(partial(_draw_long_steps, eps), 3), Family(partial(_draw_central, eps)))


def _draw_central(eps: float, rng: np.random.Generator) -> Case:
    """Every axis is steep and x* is near the origin, so a point that is scaled once too often is
    lower than the first step's end. Code that takes its value for f(x) finds no step."""
    plain = ravine("quadratic ravine", _coupled(rng, 3), rng.uniform(-0.05, 0.05, 3))
    scales = 5 * 10 ** (DECADES[0] * np.linspace(0, 1, 3))
    start = plain.minimiser + rng.uniform(1, 2) * direction(rng, 3)
    return smooth_case("badly scaled quadratic", rescaled(plain, scales), start / scales, eps=eps)


def _draw_long_steps(eps: float, rng: np.random.Generator) -> Case:
    """The start lies near the flattest axis, so the first exact step is about 2.7 long."""
    signs = rng.choice([-1, 1], 3)
    walls = np.eye(3) - rng.uniform(0.315, 0.325) * (np.outer(signs, signs) - np.eye(3))
    plain = ravine("quadratic ravine", walls, rng.uniform(-2, 2, 3))
    scales = 0.5 * 10 ** (rng.uniform(*DECADES) * np.linspace(0, 1, 3))
    start = plain.minimiser + rng.uniform(0.8, 1.2) * signs * (1 + 0.05 * np.linspace(-1, 1, 3))
    return smooth_case("badly scaled quadratic", rescaled(plain, scales), start / scales, eps=eps)


def _draw(kind: str, eps: float, rng: np.random.Generator) -> Case:
    n = int(rng.integers(3, 5, endpoint=True))
    plain = ravine(_KINDS[kind][0], _coupled(rng, n), rng.uniform(-2, 2, n))
    scales = 0.5 * 10 ** (rng.uniform(*DECADES) * rng.permutation(np.linspace(0, 1, n)))
    start = plain.minimiser + rng.uniform(1, 2) * direction(rng, n)
    return smooth_case(kind, rescaled(plain, scales), start / scales, eps=eps)


def _coupled(rng: np.random.Generator, n: int) -> Matrix:
    upper = np.triu(rng.choice([-1, 1], (n, n)) * rng.uniform(0.5, 1, (n, n)), 1)
    coupling = upper + upper.T
    return np.asarray(np.eye(n) + rng.uniform(*COUPLING) * coupling / np.linalg.norm(coupling, 2))
