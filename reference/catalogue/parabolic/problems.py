"""Bracketed smooth minima at which the plain method's stopping test is safe."""

import math
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from reference.arrays import Curve
from reference.cases import Callback, Case, Family, Numbers
from reference.catalogue.parabolic.solver import parabolic
from reference.methods.parabola import vertex
from reference.problems.unimodal import SHIFT, Unimodal


def bracket_case(kind: str, problem: Unimodal, x2: float, eps: float, text: str = "") -> Case:
    points = {"x1": problem.a, "x2": x2, "x3": problem.b}
    arguments = {"f": Callback(problem.f, ()), **points, "eps": eps}
    return Case(kind, arguments, Numbers(), problem, problem.minimiser, text)


# Each profile is least at t = 0, where `skew` sets its third derivative.
PROFILES: dict[str, Callable[[float, float], float]] = {
    "parabola": lambda skew, t: t * t,
    "quartic": lambda skew, t: t * t * (1 + skew * t + 0.5 * t * t),
    "exponential": lambda skew, t: (math.expm1(3 * skew * t) - 3 * skew * t) / (4.5 * skew**2),
    "hyperbola": lambda skew, t: t * t * (1 + skew * t / 2) / (1 + math.hypot(1, 2 * t)),
}


def _curve(
    kind: str, rng: np.random.Generator, minimiser: float, length: float, lean: int
) -> Curve:
    skew, height = lean * rng.uniform(0.3, 0.7), rng.uniform(5, 20)
    # f* is 0 on a curve, or rounding would decide how a run ends that goes on too long. A
    # parabola's is small enough for values a tenth of eps from x* to differ in four digits.
    level = rng.uniform(-0.1, 0.1) if kind == "parabola" else 0.0
    return lambda x: level + height * PROFILES[kind](skew, (x - minimiser) / length)


def _refuses(f: Curve, points: tuple[float, float, float], side: int, eps: float) -> bool:
    """Whether the first vertex is on that side of x2, well away from it, and worse."""
    x2, u = points[1], vertex(*points, *map(f, points))
    return side * (u - x2) > 100 * eps and f(u) > f(x2)


def draw(
    kind: str, rng: np.random.Generator, side: int = 1, refused: bool = False, start: float = 0.0
) -> Case:
    """The function is steeper on the given side, −1 or 1. With `refused` the first vertex falls
    on the other side and is worse than x2, which takes an x2 near x*."""
    offsets = (0.01, 0.04) if refused else (0.1, 0.25)
    while True:
        a, length = start + rng.uniform(-SHIFT, SHIFT), rng.uniform(2, 3)
        minimiser = a + length * rng.uniform(0.3, 0.7)
        x2 = minimiser + side * length * rng.uniform(*offsets)
        eps = float(f"{length * 10 ** rng.uniform(-5.3, -4.3):.1e}")
        f, b = _curve(kind, rng, minimiser, length, side), a + length
        bracketed = f(x2) < 0.9 * min(f(a), f(b)) + 0.1 * f(minimiser)
        if refused and not _refuses(f, (a, x2, b), -side, eps):
            continue
        if bracketed and abs(parabolic(f, a, x2, b, eps) - minimiser) <= eps / 3:
            return bracket_case(kind, Unimodal(f, a, b, minimiser), x2, eps)


PUBLIC = (
    bracket_case(
        "exponential",
        Unimodal(lambda x: math.exp(x) - 2 * x, 0.0, 1.5, math.log(2)),
        1.0,
        1e-4,
        "f = exp(x) − 2x",
    ),
    bracket_case(
        "parabola",
        Unimodal(lambda x: 700 * x * x - 100 * x, 0.0, 0.25, 1 / 14),
        0.125,
        1e-5,
        "f = 700x² − 100x",
    ),
    bracket_case(
        "hyperbola",
        Unimodal(lambda x: x + 2 / x, 1.0, 2.5, math.sqrt(2)),
        1.75,
        1e-4,
        "f = x + 2/x",
    ),
    # The first vertex is worse than x2: to the left of it here, and to the right in the next.
    bracket_case(
        "quartic", Unimodal(lambda x: x**4 - 4 * x, 0.5, 2.0, 1.0), 1.1, 1e-4, "f = x⁴ − 4x"
    ),
    bracket_case(
        "exponential",
        Unimodal(lambda x: math.exp(2 - x) + x, 1.25, 3.0, 2.0),
        1.95,
        1e-4,
        "f = exp(2 − x) + x",
    ),
)
_DESIGNS = [
    *product(PROFILES, (-1, 1), [False]),
    *product(("quartic", "exponential"), (-1, 1), [True]),
]
# The signs of the points decide what many slips do, so each case has its own in every variant.
_STARTS = (-3.9, 0.6, -0.4, -3.4, 1.7, -2.0, -3.7, 1.1, 0.4, -3.6, -1.9, 1.9)
HIDDEN = tuple(
    Family(partial(draw, kind, side=side, refused=refused, start=start))
    for (kind, side, refused), start in zip(_DESIGNS, _STARTS, strict=True)
)
