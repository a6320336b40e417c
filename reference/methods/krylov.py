"""The recurrences of conjugate gradients and of Lanczos, with the slips that are made in them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.text import say

Beta = Callable[[Vector, Vector], float]
"""The coefficient of the last direction, from the new gradient and the old one."""

UNSQUARED = say(
    "Your directions are those of a β that is a ratio of lengths. The formula takes the ratio of "
    "their squares."
)
INVERTED = say(
    "Your directions are those of a β that is upside down: the old squared length over the new."
)


def fletcher_reeves(new: Vector, old: Vector) -> float:
    return float(new @ new / (old @ old))


def polak_ribiere(new: Vector, old: Vector) -> float:
    return float(new @ (new - old) / (old @ old))


def unsquared(new: Vector, old: Vector) -> float:
    return float(np.linalg.norm(new) / np.linalg.norm(old))


def inverted(new: Vector, old: Vector) -> float:
    return fletcher_reeves(old, new)


class Run(NamedTuple):
    directions: Matrix
    iterates: Matrix


def cg_run(case: Case, beta: Beta = fletcher_reeves) -> Run:
    """Conjugate gradients on a quadratic case, for at most n steps."""
    a, x = case.problem.curvature, case.arguments["x0"]
    r = p = -case.problem.grad(x)
    directions, iterates = [], [x]
    for _ in range(x.size):
        if np.linalg.norm(r) <= case.arguments["eps"]:
            break
        alpha = r @ r / (p @ a @ p)
        x, r, old = x + alpha * p, r - alpha * (a @ p), r
        directions.append(p)
        iterates.append(x)
        p = r + beta(r, old) * p
    return Run(np.array(directions), np.array(iterates))


def lanczos_vectors(a: Matrix, first: Vector, k: int, *, three_terms: bool = True) -> Matrix:
    """One a row. They are orthonormal if `first` is of unit length and all terms are kept."""
    vectors, behind = [first], np.zeros_like(first)
    while len(vectors) < k:
        q = vectors[-1]
        w = a @ q - (q @ a @ q) * q - behind
        length = np.linalg.norm(w)
        behind = length * q if three_terms else behind
        vectors.append(w / length)
    return np.array(vectors)
