"""Minima on which each of Brent's safeguards is needed.

The midpoint and the golden point are lower than both ends, so either makes a bracket with them.
|x*| < 1, so that a tolerance relative to x is as good as an absolute one.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from reference.cases import Case, Family
from reference.problems.unimodal import Unimodal, in_few_bits, interval_case

# Each is least at t = 0 and rises along the whole line. `lean` is about ±0.5.
PROFILES: dict[str, Callable[[float, float], float]] = {
    "parabola": lambda lean, t: t * t,
    "smooth": lambda lean, t: math.expm1(4 * lean * t) - 4 * lean * t + 6 * t**4,
    "kinked": lambda lean, t: abs(t) + lean * t / 2 + t * t / 2,
    "flat": lambda lean, t: t**4 * (8 if lean * t > 0 else 1),
    "narrow well": lambda lean, t: math.log1p(900 * t * t * (1 + math.tanh(lean * t))),
    "cusp": lambda lean, t: abs(t) ** 0.7 * (1 + math.copysign(0.3, t) * lean),
}


def _draw(kind: str, place: float, side: int, rng: np.random.Generator) -> Case:
    """x* lies at about `place`, as a share of the interval, and f is steeper on that side."""
    length, lean, height = rng.uniform(2, 5), side * rng.uniform(0.4, 0.6), rng.uniform(2, 10)
    minimiser = float(rng.choice([-1, 1]) * rng.uniform(0.3, 0.9))
    a = minimiser - length * (place + rng.uniform(-0.005, 0.005))
    # Any other level would hide a flat minimum in rounding.
    level = 0.0 if kind == "flat" else rng.uniform(-2, 2)

    def f(x: float) -> float:
        return level + height * PROFILES[kind](lean, (x - minimiser) / length)

    eps = in_few_bits(10 ** rng.uniform(-4.98, -4.3))
    return interval_case(kind, Unimodal(f, a, a + length, minimiser), eps)


def _flat(x: float) -> float:
    return (x - 0.7) ** 4 + 7 * max(x - 0.7, 0) ** 4


def _tilted(x: float) -> float:
    return math.exp(x) - 2.4 * x


HIDDEN = tuple(
    Family(partial(_draw, *design))
    for design in (
        ("parabola", 0.56, 1),
        ("smooth", 0.31, 1),
        ("smooth", 0.45, -1),
        ("smooth", 0.58, 1),
        ("smooth", 0.64, -1),
        ("kinked", 0.43, -1),
        ("kinked", 0.57, 1),
        ("flat", 0.36, -1),
        ("flat", 0.55, 1),
        ("narrow well", 0.29, -1),
        ("narrow well", 0.66, 1),
        ("cusp", 0.32, 1),
        ("cusp", 0.59, -1),
        # From some usual start the third point is the worst, and the next step must use it.
        ("parabola", 0.52, 1),
        ("parabola", 0.351, 1),
        # And here the same start takes a longer step to its first vertex.
        ("parabola", 0.304, 1),
        ("parabola", 0.257, 1),
    )
)
PUBLIC = tuple(
    interval_case(kind, Unimodal(f, a, b, minimiser), eps, formula)
    for kind, formula, f, a, b, minimiser, eps in (
        ("smooth", "f = exp(x) − 2x", lambda x: math.exp(x) - 2 * x, -1.0, 2.0, math.log(2), 1e-5),
        ("parabola", "f = 700x² − 100x", lambda x: 700 * x * x - 100 * x, 0.0, 0.25, 1 / 14, 1e-5),
        ("flat", "f = (x − 0.7)⁴ + 7·max(x − 0.7, 0)⁴", _flat, -1.0, 2.0, 0.7, 1e-4),
        ("cusp", "f = √|x + 0.4|", lambda x: math.sqrt(abs(x + 0.4)), -2.0, 3.0, -0.4, 1e-5),
        ("kinked", "f = |x − 0.3| + x²", lambda x: abs(x - 0.3) + x * x, -2.0, 2.0, 0.3, 1e-5),
        # Far from 0 for its length, so that a wrong first point falls outside.
        ("smooth", "f = exp(x) − 2.4x", _tilted, 0.72, 1.04, math.log(2.4), 1e-5),
        ("parabola", "f = x² − 1.13x", lambda x: x * x - 1.13 * x, 0.0, 1.0, 0.565, 1e-5),
        ("parabola", "f = x² − 0.87x", lambda x: x * x - 0.87 * x, 0.0, 1.0, 0.435, 1e-5),
    )
)
