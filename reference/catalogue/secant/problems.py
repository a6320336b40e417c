"""Increasing derivatives on which every form converges, chords at a ratio under 0.4."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from reference.arrays import Curve
from reference.cases import Case, Family
from reference.problems.unimodal import Unimodal, in_few_bits, interval_case, with_derivative

# This near x* the derivative is 0, or rounding would decide how a run ends that goes on too long.
_AT_THE_ZERO = 1e-13

Profile = Callable[[float, float], float]
# A function and its derivative, which is 0 at t = 0 and bends by `k`, about ±1.
PROFILES: dict[str, tuple[Profile, Profile]] = {
    "parabola": (lambda k, t: t * t / 2, lambda k, t: t),
    "exponential": (
        lambda k, t: (math.expm1(k * t) - k * t) / k**2,
        lambda k, t: math.expm1(k * t) / k,
    ),
    "quartic": (
        lambda k, t: t * t * (1 / 2 + k * t / 6 + t * t / 10),
        lambda k, t: t * (1 + k * t / 2 + 0.4 * t * t),
    ),
    # The derivative changes its bend near x*, so both ends of a chord move.
    "hyperbola": (
        lambda k, t: 4 * t * t + math.hypot(1, 3 * t + k / 5) - 3 * t * k / math.hypot(5, k),
        lambda k, t: (
            8 * t + 3 * (3 * t + k / 5) / math.hypot(1, 3 * t + k / 5) - 3 * k / math.hypot(5, k)
        ),
    ),
}


def _case(kind: str, problem: Unimodal, df: Curve, eps: float, formula: str = "") -> Case:
    return with_derivative(interval_case(kind, problem, eps, formula), df)


def _draw(
    kind: str, place: float, side: int, start: float, digits: float, rng: np.random.Generator
) -> Case:
    """x* lies at about `place`, as a share of the interval, and df is steeper on that side."""
    a, length = start + rng.uniform(-0.2, 0.2), rng.uniform(1.5, 3)
    minimiser = a + length * (place + rng.uniform(-0.02, 0.02))
    k, curvature, (value, slope) = side * rng.uniform(0.8, 1.1), rng.uniform(1.5, 6), PROFILES[kind]

    def f(x: float) -> float:
        return curvature * length**2 * value(k, (x - minimiser) / length)

    def df(x: float) -> float:
        if abs(x - minimiser) < _AT_THE_ZERO:
            return 0.0
        return curvature * length * slope(k, (x - minimiser) / length)

    eps = in_few_bits(10 ** -(digits + rng.uniform(0.02, 0.3)))
    return _case(kind, Unimodal(f, a, a + length, minimiser), df, eps)


# With five digits, a run that ignores eps has steps left to take before the last digit.
HIDDEN = tuple(
    Family(partial(_draw, *design))
    for design in (
        ("parabola", 0.37, 1, 0.6, 7),
        ("exponential", 0.35, 1, -3.4, 5),
        ("exponential", 0.62, -1, 0.4, 5),
        ("exponential", 0.7, 1, -0.7, 7.5),
        ("exponential", 0.28, -1, -2.6, 7),
        ("quartic", 0.42, 1, 1.1, 5),
        ("quartic", 0.57, -1, -3.6, 5),
        ("quartic", 0.66, 1, -0.6, 6.5),
        ("quartic", 0.33, -1, 1.7, 7.5),
        ("hyperbola", 0.36, 1, -2.0, 5),
        ("hyperbola", 0.63, -1, 0.3, 5),
        ("hyperbola", 0.6, 1, -3.0, 7),
    )
)
# No end is 0, where a wrong formula can take the right first step.
PUBLIC = (
    _case(
        "exponential",
        Unimodal(lambda x: math.exp(x) - 2 * x, 0.2, 1.5, math.log(2)),
        lambda x: math.exp(x) - 2,
        1e-5,
        "f = exp(x) − 2x",
    ),
    _case(
        "hyperbola",
        Unimodal(lambda x: math.hypot(1, x) + x * x / 2 - 1.35 * x, -0.1, 3.0, 0.75),
        lambda x: x / math.hypot(1, x) + x - 1.35,
        1e-8,
        "f = √(1 + x²) + x²/2 − 1.35x",
    ),
    _case(
        "parabola",
        Unimodal(lambda x: 2 * x * x - 3 * x, -1.0, 2.0, 0.75),
        lambda x: 4 * x - 3,
        1e-6,
        "f = 2x² − 3x",
    ),
    _case(
        "quartic",
        Unimodal(lambda x: x**4 + 4 * x * x - 12 * x, 0.25, 1.5, 1.0),
        lambda x: 4 * x**3 + 8 * x - 12,
        1e-8,
        "f = x⁴ + 4x² − 12x",
    ),
)
