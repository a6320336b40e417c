"""Unimodal functions on an interval, moved and scaled by a seed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from reference.arrays import Curve
from reference.cases import Callback, Case, Family, Numbers

# The closest that two honest probes are taken to be. Their values must differ by
# RESOLVED_ULPS roundings wherever the comparison still matters.
CLOSEST_PROBES = 1e-10
RESOLVED_ULPS = 16

# eps as a share of the interval. Golden section written as `a + b - x` multiplies its rounding
# error by 2.6 a step, so it is honest and exact only down to about 3e-7.
FINEST, COARSEST = 4e-7, 1e-4
LEAST_EPS = 1e-7


@dataclass(frozen=True)
class Unimodal:
    f: Curve
    a: float
    b: float
    minimiser: float


def interval_case(kind: str, problem: Unimodal, eps: float, description: str = "") -> Case:
    arguments = {"f": Callback(problem.f, ()), "a": problem.a, "b": problem.b, "eps": eps}
    return Case(kind, arguments, Numbers(), problem, problem.minimiser, description)


def with_derivative(case: Case, df: Curve) -> Case:
    return replace(case, arguments={**case.arguments, "df": Callback(df, ())})


# Each profile is zero at t = 0, rises on both sides, and is computed without cancellation.
def _smooth(rng: np.random.Generator) -> Curve:
    skew = rng.uniform(-1.2, 1.2)
    return lambda t: t * t * (1 + skew * t + t * t)


def _kinked(rng: np.random.Generator) -> Curve:
    left, right = map(float, rng.uniform(0.3, 3.0, 2))
    return lambda t: (right * t if t > 0 else -left * t) + 0.2 * t * t


def _flat(rng: np.random.Generator) -> Curve:
    power, right = rng.uniform(4, 6), rng.uniform(0.5, 2.0)
    return lambda t: abs(t) ** power * (right if t > 0 else 1.0)


def _lopsided(rng: np.random.Generator) -> Curve:
    steepness, side = rng.uniform(4, 9), float(rng.choice([-1, 1]))
    return lambda t: math.expm1(side * steepness * t) ** 2


def _sloping(rng: np.random.Generator) -> Curve:
    bend = rng.uniform(0.2, 2.0)
    return lambda t: abs(t) + bend * t * t


PROFILES: dict[str, Callable[[np.random.Generator], Curve]] = {
    "smooth": _smooth,
    "kinked": _kinked,
    "flat": _flat,
    "lopsided": _lopsided,
    "minimum at the left end": _sloping,
    "minimum at the right end": _sloping,
}


class Layout(NamedTuple):
    a: float
    length: float
    place: float
    """Where x* lies, as a share of the interval."""


# The first comparisons and the signs of the ends decide how far a faulty search gets, so they are
# the same in every variant. Knowing them saves no call, since every step is checked.
LAYOUTS = {
    "smooth": (Layout(-5.4, 3.1, 0.137), Layout(1.3, 6.2, 0.583), Layout(-1.2, 4.4, 0.871)),
    "kinked": (Layout(-4.1, 7.3, 0.644), Layout(2.6, 2.4, 0.231), Layout(-5.7, 4.9, 0.907)),
    "flat": (Layout(-2.3, 7.7, 0.413), Layout(-3.6, 2.7, 0.769)),
    "lopsided": (Layout(0.7, 3.8, 0.692), Layout(-4.8, 5.6, 0.318)),
    "minimum at the left end": (Layout(-1.7, 5.2, 0.0),),
    "minimum at the right end": (Layout(-5.1, 3.4, 1.0),),
}
# How far the seed moves a and the length, and how far the place of x*.
SHIFT, JITTER = 0.2, 1e-3


def draw_unimodal(
    kind: str, rng: np.random.Generator, finest: float = FINEST, number: int = 0
) -> Case:
    """The cases of a kind, which `number` counts, share out the range of eps."""
    a, length = (size + rng.uniform(-SHIFT, SHIFT) for size in LAYOUTS[kind][number][:2])
    fineness = (number + rng.uniform()) / len(LAYOUTS[kind])
    eps = float(f"{length * finest * (COARSEST / finest) ** fineness:.1e}")
    return _case(kind, number, rng, (a, length), eps, rng.uniform(-1, 1))


def draw_barely_resolved(rng: np.random.Generator, number: int = 0) -> Case:
    """The least eps that the statements allow, with f* as large as probes `CLOSEST_PROBES` apart
    can bear. Probes that come much closer get equal values while x* is still far."""
    span = rng.uniform(-SHIFT, SHIFT) + number - 1.5, rng.uniform(1, 2)
    return _case("smooth", number, rng, span, LEAST_EPS, float(rng.choice([-1, 1])))


def _case(
    kind: str,
    number: int,
    rng: np.random.Generator,
    span: tuple[float, float],
    eps: float,
    share: float,
) -> Case:
    """`share` is that of the highest level at which f* may lie."""
    (a, length), place = span, LAYOUTS[kind][number].place
    minimiser = a + length * (place + (rng.uniform(-JITTER, JITTER) if 0 < place < 1 else 0))
    profile, height = _profile(kind, number), rng.uniform(2, 20)

    def rise(x: float) -> float:
        return height * profile((x - minimiser) / length)

    level = share * min(10.0, _highest_level(rise, minimiser, eps))
    return interval_case(kind, Unimodal(lambda x: level + rise(x), a, a + length, minimiser), eps)


@cache
def _profile(kind: str, number: int) -> Curve:
    # Seeds 1 and 2 make the two lopsided cases lean opposite ways.
    return PROFILES[kind](np.random.default_rng(number + 1))


def _highest_level(rise: Curve, minimiser: float, eps: float) -> float:
    """The largest |f*| at which close probes a quarter of eps from x* still compare rightly."""
    gap = min(
        rise(minimiser + side * (eps / 4 + CLOSEST_PROBES)) - rise(minimiser + side * eps / 4)
        for side in (-1, 1)
    )
    return gap / (RESOLVED_ULPS * math.ulp(1.0))


def unimodal_families(finest: float = FINEST) -> tuple[Family, ...]:
    return tuple(
        Family(partial(draw_unimodal, kind, finest=finest, number=number))
        for kind, layouts in LAYOUTS.items()
        for number in range(len(layouts))
    )


UNIMODAL_FAMILIES = unimodal_families()


def in_few_bits(eps: float) -> float:
    """Within 2%, and added to x without rounding. Otherwise the seed decides whether a step of eps
    passes a test against eps."""
    fraction, exponent = math.frexp(eps)
    return math.ldexp(round(fraction * 64) / 64, exponent)
