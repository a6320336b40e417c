"""Functions for the methods that compare values in n dimensions."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from reference.arrays import Objective, Vector
from reference.cases import Callback, Case, Family, Numbers
from reference.problems.convex import Bowls
from reference.problems.lectures import rosenbrock
from reference.problems.smooth import direction, rotation

# Adding it and taking it off again rounds a coordinate to 2⁻⁴⁰.
_COARSE = 4096.0
# Three runs in four then need a shrink, and one in a thousand stalls. With five petals some of the
# textbooks' forms never end.
PETALS, PETAL_DEPTH = 3, 0.85


@dataclass(frozen=True)
class Landscape:
    f: Objective
    minimiser: Vector
    may_stall: bool = False
    """Whether a right Nelder–Mead can shrink to a point that is not the minimiser."""


@dataclass(frozen=True)
class Coarse:
    """Gives one value to points that differ by rounding only. An exploration often undoes a pattern
    move but for the last digit. If that counted as a gain, the textbook's Hooke–Jeeves would go on
    by such gains for ever."""

    f: Objective

    def __call__(self, x: Vector) -> float:
        return self.f(x + _COARSE - _COARSE)


def coarsened(case: Case) -> Case:
    given = case.arguments["f"]
    return replace(
        case, arguments={**case.arguments, "f": Callback(Coarse(given.function), given.takes)}
    )


def landscape_case(kind: str, problem: Landscape, x0: Vector, eps: float, text: str = "") -> Case:
    shape = problem.minimiser.shape
    arguments = {"f": Callback(problem.f, shape), "x0": x0, "eps": eps}
    return Case(kind, arguments, Numbers(shape), problem, problem.minimiser, text)


def petals(y: Vector) -> float:
    """It rises along every ray from 0, so that is its one stationary point. Its level lines are
    stars at every scale, on which contractions fail whatever the size of the simplex."""
    y1, y2 = y.tolist()
    return float((y1 * y1 + y2 * y2) * (1 + PETAL_DEPTH * math.cos(PETALS * math.atan2(y2, y1))))


def _draw(kind: str, n: int, eps: float, rng: np.random.Generator) -> Case:
    # A level near 1 in size makes a relative test on the values about as strict as an absolute one.
    level = float(rng.choice([-1, 1]) * rng.uniform(0.4, 0.9))
    if kind not in ("petals", "curved valley"):
        bowls = Bowls(eps, (n, n), condition=(4.0, 9.0), distance=(1.8, 3.0), bend=0.8)
        case = bowls.draw(kind, rng)
        bowl = case.problem.f
        problem = Landscape(lambda x: level + bowl(x), case.expected)
        return landscape_case(kind, problem, case.arguments["x0"], eps)
    minimiser, axes = rng.uniform(-2, 2, n), rotation(rng, n)
    valley = rosenbrock(rng.uniform(2, 3))

    def f(x: Vector) -> float:
        y = axes.dot(x - minimiser)
        return level + (petals(y) if kind == "petals" else 2 * valley.f(y + 1))

    x0 = minimiser + rng.uniform(1.5, 2.5) * direction(rng, n)
    return landscape_case(kind, Landscape(f, minimiser, kind == "petals"), x0, eps)


def landscapes(eps: float, *designs: tuple[str, int]) -> tuple[Family, ...]:
    """One case for each kind and number of variables."""
    return tuple(Family(partial(_draw, kind, n, eps)) for kind, n in designs)
