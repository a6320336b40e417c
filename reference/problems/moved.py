"""A smooth case in another place."""

from dataclasses import replace

import numpy as np

from reference.arrays import Vector
from reference.cases import Case
from reference.problems.smooth import Smooth, smooth_case


def moved(case: Case, minimiser: Vector, signs: Vector | float = 1.0) -> Case:
    """With x* at `minimiser`, and mirrored in the axes whose sign is −1."""
    old, flips = case.problem, signs * np.ones(minimiser.size)

    def back(x: Vector) -> Vector:
        return np.asarray(old.minimiser + flips * (x - minimiser))

    problem = Smooth(
        lambda x: old.f(back(x)),
        lambda x: flips * old.grad(back(x)),
        lambda x: np.outer(flips, flips) * old.hess(back(x)),
        minimiser,
    )
    x0 = minimiser + flips * (case.arguments["x0"] - old.minimiser)
    placed = smooth_case(case.kind, problem, x0, case.description)
    return replace(placed, arguments={**case.arguments, **placed.arguments})
