"""Problems built around a chosen solution and a chosen gradient at its zeros."""

from functools import partial
from typing import Any

import numpy as np

from reference.arrays import Vector
from reference.cases import Case, Family, Numbers
from reference.catalogue.nnls.mistakes import (
    never_removed,
    one_step_back,
    refitted,
    stepping_back_once,
)

MAX_CONDITION = 100
# An error far above the tolerance.
CLEAR = 1e-4


def optimality_error(case: Case, x: Vector) -> float:
    A, b = case.arguments["A"], case.arguments["b"]
    return float(np.linalg.norm(np.minimum(x, A.T @ (A @ x - b))))


def _case(kind: str, A: Any, b: Any, x: Any, description: str = "") -> Case:
    A, b, x = (np.array(each, dtype=float) for each in (A, b, x))
    return Case(kind, {"A": A, "b": b}, Numbers(x.shape), None, x, description)


def _draw(kind: str, n: int, zeros: int, rng: np.random.Generator) -> Case:
    while True:
        A = rng.normal(size=(n + 6, n))
        x = rng.uniform(0.5, 2, n)
        if kind == "similar columns":
            # Columns near the right-hand side enter first, and must leave when the others come.
            near = A[:, zeros:] @ x[zeros:]
            A[:, : min(zeros, 3)] += 2 * near[:, None] / near.std()
        A /= np.linalg.norm(A, axis=0)
        if np.linalg.cond(A) <= MAX_CONDITION:
            break
    x[:zeros] = 0
    gradient = np.where(x > 0, 0, rng.uniform(0.01, 0.1, n))
    b = A @ x - np.linalg.lstsq(A.T, gradient, rcond=None)[0]
    order = rng.permutation(n)
    return _case(kind, A[:, order], b, x[order])


def _trap(kind: str, n: int, zeros: int, depth: int, rng: np.random.Generator) -> Case:
    """Fitting again fails, and so do the first `depth` of the slips in stepping back. Every
    variant then costs each slip the same number of cases."""
    while True:
        case = _draw(kind, n, zeros, rng)
        wanted = ((refitted, True), (never_removed, depth > 0), (one_step_back, depth > 1))
        fit = all((optimality_error(case, slip(case)) > CLEAR) == fails for slip, fails in wanted)
        # Where a slip cycles, its answer depends on the length of the loop, and names nothing.
        if fit and stepping_back_once(case)[1]:
            return case


PUBLIC = (
    _case("one zero", [[1, 0.6], [0, 0.8]], (2, -1), (2, 0), "Without bounds x = (2.75, −1.25)"),
    _case(
        "similar columns",
        [[1, 0, 2 / 3], [0, 1, 2 / 3], [0, 0, 1 / 3]],
        (1, 1, -0.3),
        (1, 1, 0),
        "The third column enters first and leaves again",
    ),
    _case("one zero", [[1, -0.6], [0, 0.8]], (0.8, -2.4), (0.8, 0), "Without bounds x = (−1, −3)"),
    _case(
        "similar columns",
        [[1, 0, 0.7, 0.8], [0, 1, 0.7, 0.5], [0, 0, -0.1, -0.1], [0, 0, 0.2, -0.1]],
        (1, 1, 0.1, 0),
        (1, 1, 0, 0),
        "The last two columns enter, and leave one after the other",
    ),
)
HIDDEN = (
    Family(partial(_draw, "random columns", 4, 0)),
    Family(partial(_draw, "random columns", 4, 4)),
    Family(partial(_trap, "random columns", 10, 5, 0), 2),
    Family(partial(_trap, "random columns", 24, 14, 0), 2),
    Family(partial(_trap, "similar columns", 8, 4, 1), 2),
    Family(partial(_trap, "similar columns", 8, 4, 2)),
    Family(partial(_trap, "similar columns", 16, 10, 1)),
    Family(partial(_trap, "similar columns", 16, 10, 2), 2),
)
