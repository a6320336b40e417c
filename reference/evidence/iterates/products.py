"""Finds a Krylov method's vectors among those that a run passed to `matvec`."""

from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.trial import Trial, per_trial
from reference.methods.krylov import cg_run

# About 0.25 degrees. Another order of operations turns the last vectors by under 1e-5 radians.
PARALLEL = 1 - 1e-5
# A vector this near an iterate, as a share of the step to it, is multiplied for its residual.
AT_ITERATE = 1e-3
# A vector may be multiplied anew in each formula that needs the product, and three do.
MOST_USES = 3


class Products(NamedTuple):
    wanted: Matrix
    found: list[int]
    """The calls that multiply the wanted vectors, up to the first that is never multiplied."""
    later: list[int]
    """The calls after those that multiply other vectors, but for iterates and the answer."""

    @property
    def complete(self) -> bool:
        return len(self.found) == len(self.wanted)

    @property
    def departs(self) -> bool:
        return bool(self.later) and not self.complete


def products_of(trial: Trial, wanted: Matrix) -> Products:
    """At any length, of either sign, and whatever else is multiplied between them."""
    given = vectors_of(trial)
    wanted = wanted.reshape(-1, given.shape[1])
    alike = np.abs(units(wanted) @ units(given).T) >= PARALLEL
    found: list[int] = []
    after = 0
    for row in alike:
        if not row[after:].any():
            break
        found.append(after + int(np.argmax(row[after:])))
        after = found[-1] + 1
    rest = ~at_iterates(trial)
    rest[:after] = False
    again = rest & (given[:, None] == given[found]).all(axis=2).any(axis=1)
    if again.sum() < MOST_USES:
        rest &= ~again
    return Products(wanted, found, np.flatnonzero(rest).tolist())


@per_trial
def vectors_of(trial: Trial) -> Matrix:
    """One row for each call."""
    size = trial.case.arguments["matvec"].takes[0]
    return trial.log.points("matvec").reshape(-1, size)


def at_iterates(trial: Trial) -> np.ndarray:
    """Of each call, whether it multiplies the answer or an iterate of conjugate gradients."""
    given = vectors_of(trial)
    if "x0" not in trial.case.arguments:
        return np.zeros(len(given), dtype=bool)
    iterates = cg_run(trial.case).iterates
    steps = np.linalg.norm(np.diff(iterates, axis=0, prepend=iterates[:1]), axis=1)
    gaps = np.linalg.norm(given[:, None] - iterates, axis=2)
    at = np.any(gaps <= AT_ITERATE * steps, axis=1)
    if trial.answered and len(given) and np.array_equal(given[-1], trial.answer):
        at[-1] = True
    return np.asarray(at)


def units(rows: Matrix) -> Matrix:
    return np.asarray(rows / np.linalg.norm(rows, axis=-1, keepdims=True))


def parts_of(vector: Vector, *terms: Vector) -> Vector | None:
    """The multiples of the terms that add up to the vector, if some do and they are unique."""
    columns, lengths = units(np.array(terms)).T, np.linalg.norm(terms, axis=1)
    if not (np.isfinite(columns).all() and np.isfinite(unit := units(vector)).all()):
        return None
    parts, _, rank, _ = np.linalg.lstsq(columns, unit, rcond=1e-8)
    fits = rank == len(terms) and np.linalg.norm(columns @ parts - unit) <= 1e-7
    return parts * np.linalg.norm(vector) / lengths if fits else None
