"""Takes from a hidden problem what its family has in common and no method should rely on.

As in COCO, each instance is moved and lifted. Its difficulty for a method stays as it was.
"""

from dataclasses import replace

import numpy as np

from reference.cases import Case
from reference.problems.fits import Fit, fit, fit_case
from reference.problems.moved import moved
from reference.problems.smooth import rotation
from reference.problems.unimodal import Unimodal

# In each coordinate; as far as the families' minimisers lie from the origin.
SHIFT = 2.0
# Of f₀ − f*. The roundings of such an f* stay below the last digit that a contest can ask for.
LIFT = 0.5


def disguised(case: Case, rng: np.random.Generator) -> Case:
    problem = case.problem
    if isinstance(problem, Unimodal):
        return _lifted(case, max(problem.f(problem.a), problem.f(problem.b)), rng)
    shift = rng.uniform(-SHIFT, SHIFT, problem.minimiser.size)
    if isinstance(problem, Fit):
        return _mixed(case, shift, rng)
    return _lifted(moved(case, problem.minimiser + shift), problem.f(case.arguments["x0"]), rng)


def _lifted(case: Case, first: float, rng: np.random.Generator) -> Case:
    """With f* = 0, finding the minimum would be finding a root."""
    plain = case.problem.f
    level = rng.uniform(-LIFT, LIFT) * (first - plain(case.problem.minimiser))
    problem = replace(case.problem, f=lambda x: level + plain(x))
    oracle = replace(case.arguments["f"], function=problem.f)
    return replace(case, problem=problem, arguments={**case.arguments, "f": oracle})


def _mixed(case: Case, shift: np.ndarray, rng: np.random.Generator) -> Case:
    """From one plain residual, code that knows the curve reads the data and fits them unpaid."""
    plain, x0 = case.problem, case.arguments["x0"]
    mix = rotation(rng, plain.residual(x0).size)
    problem = fit(
        lambda x: mix @ plain.residual(x - shift),
        lambda x: mix @ plain.jac(x - shift),
        plain.minimiser + shift,
    )
    return fit_case(case.kind, problem, x0 + shift, case.arguments["eps"])
