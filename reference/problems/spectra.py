"""Symmetric matrices with a known kind of spectrum, for methods that only multiply by them."""

from collections.abc import Callable

import numpy as np

from reference.arrays import Matrix
from reference.problems.smooth import curvature_between, rotation
from reference.task import READY_SOLVERS

READY_KRYLOV_SOLVERS = (*READY_SOLVERS, "scipy.sparse.linalg")


def second_differences(n: int) -> Matrix:
    return 2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)


def distinct_eigenvalues(matrix: Matrix) -> int:
    return 1 + int(np.sum(np.diff(np.linalg.eigvalsh(matrix)) > 1e-9))


def _spread(rng: np.random.Generator) -> Matrix:
    return curvature_between(rng, int(rng.integers(8, 11)), 1.0, rng.uniform(10, 20))


def _clustered(rng: np.random.Generator) -> Matrix:
    n = int(rng.integers(20, 31))
    values = np.linspace(1, rng.uniform(10, 25), rng.integers(7, 10))
    axes = rotation(rng, n)
    matrix = (axes * np.resize(values, n)) @ axes.T
    return (matrix + matrix.T) / 2


def _banded(rng: np.random.Generator) -> Matrix:
    n = int(rng.integers(8, 13))
    return second_differences(n) + np.diag(rng.uniform(0.1, 0.5, n))


DEFINITE: dict[str, Callable[[np.random.Generator], Matrix]] = {
    "distinct eigenvalues": _spread,
    "repeated eigenvalues": _clustered,
    "tridiagonal": _banded,
}
