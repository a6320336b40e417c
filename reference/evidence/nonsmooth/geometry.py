"""Whether points coincide and moves are parallel, but for rounding."""

import math

import numpy as np

from reference.arrays import Matrix, Vector

# The cases' points are of size 1 to 5, and honest code may round a vertex to ten digits.
SAME_POINT = 1e-9
# One formula in another order of operations turns a move by 1e-12 at most.
ANGLE = 1e-6


def length(vector: Vector) -> float:
    return math.sqrt(vector.dot(vector))


def same(one: Vector, other: Vector) -> bool:
    return length(one - other) <= SAME_POINT


def multiple(move: Vector, along: Vector, angle: float = ANGLE) -> float | None:
    """The number c with move = c·along, if there is one."""
    size = along.dot(along)
    factor = float(move.dot(along) / size) if size else 0.0
    return factor if length(move - factor * along) <= angle * length(move) + SAME_POINT else None


def multiples(moves: Matrix, along: Matrix) -> Vector:
    """As `multiple`, row by row, with NaN where there is none."""
    sizes = np.sum(along * along, axis=1)
    factors = np.sum(moves * along, axis=1) / np.where(sizes > 0, sizes, 1.0)
    misses = np.linalg.norm(moves - factors[:, None] * along, axis=1)
    return np.where(misses <= ANGLE * np.linalg.norm(moves, axis=1) + SAME_POINT, factors, np.nan)


def first(flags: np.ndarray) -> int | None:
    return int(flags.argmax()) if flags.any() else None
