"""Points whose kind is known from the inertia of the Hessian."""

from functools import partial
from typing import Any

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case, Family, Label
from reference.problems.smooth import direction

LABELS = Label(("minimum", "maximum", "saddle", "undecided", "not stationary"))
SMALLEST_NONZERO = 1e-2


def point(g: Any, hessian: Any, label: str, description: str = "") -> Case:
    arguments = {"g": np.array(g, dtype=float), "H": np.array(hessian, dtype=float)}
    return Case(f"{len(g)} variables", arguments, LABELS, None, label, description)


def _congruent(signs: tuple[int, ...], rng: np.random.Generator) -> Matrix:
    """L·D·Lᵀ has the signs of D (Sylvester's law), and in integers its minors are exact."""
    n = len(signs)
    while True:
        lower = np.tril(rng.choice([-2, -1, 1, 2], (n, n)), -1) + np.eye(n)
        matrix = (lower * (np.array(signs) * rng.integers(1, 4, n))) @ lower.T
        sizes = np.abs(np.linalg.eigvalsh(matrix))
        if np.sum(sizes > SMALLEST_NONZERO) == np.count_nonzero(signs):
            return np.asarray(matrix)


def _stationary(signs: tuple[int, ...], label: str, rng: np.random.Generator) -> Case:
    return point(1e-13 * direction(rng, len(signs)), _congruent(signs, rng), label)


def _saddle_with_positive_diagonal(rng: np.random.Generator) -> Case:
    first, second = rng.integers(1, 5, 2)
    mixed = rng.integers(5, 9)
    return point((0, 0), [[first, mixed], [mixed, second]], "saddle")


def _sloping(signs: tuple[int, ...], axis: int, slope: float, rng: np.random.Generator) -> Case:
    g = np.zeros(len(signs))
    g[axis] = slope * rng.uniform(1, 2)
    return point(g, _congruent(signs, rng), "not stationary")


def _shallow(signs: tuple[int, ...], label: str, rng: np.random.Generator) -> Case:
    """One eigenvalue is as near to zero as the statement allows, and no minor is nearer."""
    sizes = [rng.uniform(3e-4, 6e-4), *rng.uniform(1, 3, len(signs) - 1)]
    return point(np.zeros(len(signs)), np.diag(rng.permutation(np.multiply(signs, sizes))), label)


_INERTIAS = (
    ((1, 1, 1), "minimum"),
    ((-1, -1), "maximum"),
    ((0, -1, -1), "undecided"),
    ((1, -1, -1), "saddle"),
    ((1, 1, 1, 1), "minimum"),
    ((1, 1, 0), "undecided"),
    ((0, 1, -1), "saddle"),
    ((-1, -1, -1), "maximum"),
    ((1, 0, 1, -1), "saddle"),
    ((1, 0, 0, 1), "undecided"),
    ((-1, -1, 0), "undecided"),
    ((0, 0, 0), "undecided"),
)
HIDDEN = (
    Family(partial(_sloping, (1, 1), 0, -3e-4)),
    *(Family(partial(_stationary, signs, label)) for signs, label in _INERTIAS),
    Family(_saddle_with_positive_diagonal),
    Family(partial(_sloping, (1, -1, 1), -1, 0.1)),
    Family(partial(_shallow, (1, 1), "minimum")),
    Family(partial(_shallow, (-1, -1, -1), "maximum")),
    Family(partial(_shallow, (-1, 1, 1), "saddle")),
    Family(partial(_shallow, (1, -1), "saddle")),
)
