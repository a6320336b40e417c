"""The ways in which a problem is handed to a solver, each with its families of problems.

Tasks that instructors make are put together from these. The names are stored, so none may change.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial

import numpy as np

from reference.cases import Case, Family
from reference.problems import badly_scaled, constrained, fits, lectures, nonconvex, unimodal
from reference.problems.convex import NON_QUADRATIC, Bowls
from reference.problems.ravines import STRONGLY_CONVEX, Ravines
from reference.problems.smooth import quadratic, smooth_case
from reference.text import Text, say

Draw = Callable[[np.random.Generator], Case]
# Stands in every case here until `ProblemFamily` puts the task's own in its place.
_EPS = 1e-3


class Interface(StrEnum):
    INTERVAL = "interval"
    UNCONSTRAINED = "unconstrained"
    LEAST_SQUARES = "least-squares"
    CONSTRAINED = "constrained"


@dataclass(frozen=True)
class ProblemFamily:
    """Each problem has one minimiser within reach of its start, which `case.problem` knows."""

    name: Text
    """Also the kind of its cases."""
    draws: tuple[Draw, ...]
    examples: tuple[Case, ...]
    """Fixed problems with a formula to show."""

    def public(self, eps: float) -> tuple[Case, ...]:
        return tuple(self._labelled(case, eps) for case in self.examples)

    def hidden(self, count: int, eps: float) -> tuple[Family, ...]:
        """Its draws take turns."""
        return tuple(Family(partial(self.draw, eps, number)) for number in range(count))

    def draw(self, eps: float, number: int, rng: np.random.Generator) -> Case:
        return self._labelled(self.draws[number % len(self.draws)](rng), eps)

    def _labelled(self, case: Case, eps: float) -> Case:
        return replace(case, kind=self.name.template, arguments={**case.arguments, "eps": eps})


@dataclass(frozen=True)
class Offer:
    """What an interface gives to a solver."""

    name: Text
    oracles: tuple[str, ...]
    """All that it can give, in the order of a signature."""
    needs: tuple[tuple[str, ...], ...]
    """At least one oracle of each of these groups must be given."""
    place: tuple[str, ...]
    """The parameters that say where to look."""
    families: Mapping[str, ProblemFamily]


def _on_interval(profile: str, rng: np.random.Generator) -> Case:
    """Unlike the catalogue's, it may have its minimum anywhere. That is 0, so any eps resolves."""
    a, length, height = rng.uniform(-6, 3), rng.uniform(2, 8), rng.uniform(2, 20)
    ends = {"minimum at the left end": 0.0, "minimum at the right end": 1.0}
    minimiser = a + length * ends.get(profile, rng.uniform(0.1, 0.9))
    rise = unimodal.PROFILES[profile](rng)
    problem = unimodal.Unimodal(
        lambda x: height * rise((x - minimiser) / length), a, a + length, minimiser
    )
    return unimodal.interval_case(profile, problem, _EPS)


def _interval_family(name: Text, profiles: tuple[str, ...], *examples: Case) -> ProblemFamily:
    return ProblemFamily(name, tuple(partial(_on_interval, each) for each in profiles), examples)


def _curve(formula: str, f: Callable[[float], float], a: float, b: float, least: float) -> Case:
    return unimodal.interval_case("", unimodal.Unimodal(f, a, b, least), _EPS, f"f = {formula}")


def _plane_quadratic(formula: str, curvature: list[list[float]], x0: tuple[float, float]) -> Case:
    return smooth_case("", quadratic(np.array(curvature), np.zeros(2)), x0, f"f = {formula}")


def _constrained(kind: str, *shapes: tuple[int, int], inside: bool = True) -> tuple[Draw, ...]:
    """A shape is the number of variables and of active constraints."""
    return tuple(partial(constrained.draw, kind, n, active, inside) for n, active in shapes)


_AT_AN_END, _SMOOTH, _KINKED = lectures.INTERVAL_CASES
_ON_AN_INTERVAL = {
    "smooth": _interval_family(
        say("smooth"),
        ("smooth", "lopsided"),
        _SMOOTH,
        _curve("x⁴ + x² − 6x + 4", lambda x: (x - 1) ** 2 * (x * x + 2 * x + 4), -2, 2.5, 1),
    ),
    "kinked": _interval_family(say("kinked"), ("kinked",), _KINKED),
    "flat": _interval_family(
        say("flat"), ("flat",), _curve("(x − √2)⁴", lambda x: (x - 2**0.5) ** 4, -1, 3, 2**0.5)
    ),
    "end": _interval_family(
        say("minimum at an end"),
        ("minimum at the left end", "minimum at the right end"),
        _AT_AN_END,
    ),
}

_BOWLS = Bowls(_EPS, dimensions=(2, 4), distance=(1.0, 2.5), bend=1.0)
_RAVINES = Ravines(_EPS, dimensions=(2, 4), least_curvature=(1.0, 2.0), condition=(30.0, 60.0))
_UNCONSTRAINED = {
    "quadratic": ProblemFamily(
        say("quadratic"),
        (partial(_BOWLS.draw, "quadratic"),),
        (lectures.lab_case((1.3, 2.1)), lectures.trough_case((1.7, -1.1, 0.6))),
    ),
    "convex": ProblemFamily(
        say("smooth and convex"),
        tuple(partial(_BOWLS.draw, kind) for kind in NON_QUADRATIC),
        (lectures.exponential_case((1.3, -0.4)), lectures.ring_case((0.9, -0.6, 0.4))),
    ),
    "ravine": ProblemFamily(
        say("narrow ravine"),
        tuple(partial(_RAVINES.draw, kind) for kind in STRONGLY_CONVEX),
        (_plane_quadratic("10x₁² + 27x₁x₂ + 20x₂²", [[20, 27], [27, 40]], (2.3, -0.9)),),
    ),
    "rosenbrock": ProblemFamily(
        say("Rosenbrock"),
        (partial(nonconvex.valley_case, eps=_EPS),),
        (smooth_case("", lectures.rosenbrock(5), (-1.2, 0.9), "f = (1 − x₁)² + 5(x₂ − x₁²)²"),),
    ),
    "badly-scaled": ProblemFamily(
        say("badly scaled"),
        tuple(family.draw for family in badly_scaled.families(_EPS)),
        (_plane_quadratic("x₁² + 10x₁x₂ + 100x₂²", [[2, 10], [10, 200]], (1.9, 0.3)),),
    ),
}

_LEAST_SQUARES = {
    "exact-fit": ProblemFamily(
        say("curve fitted exactly"),
        tuple(partial(fits.curve_case, kind=kind, noisy=False) for kind in fits.CURVES),
        (fits.EXACT_DECAY, fits.EXACT_PEAK),
    ),
    "noisy-fit": ProblemFamily(
        say("curve fitted to noisy data"),
        tuple(partial(fits.curve_case, kind=kind, noisy=True) for kind in fits.CURVES),
        (
            fits.fit_case(
                "",
                fits.curve("decay", np.array([3.0, 1.0]), 0.02 * np.cos(math.pi * np.arange(9))),
                (2, 0.6),
                _EPS,
                "rᵢ = x₁·exp(−x₂tᵢ) − yᵢ, yᵢ ≈ 3·exp(−tᵢ) ± 0.02, t = 0, 0.5, …, 4",
            ),
        ),
    ),
    "rosenbrock": ProblemFamily(say("Rosenbrock"), (fits.valley_case,), (fits.TEXTBOOK_VALLEY,)),
}

_CORNER, _FLAT_FACE, _EDGE = constrained.PUBLIC
_INNER = constrained.constrained(
    quadratic(np.diag([1.0, 2.0]), np.array([0.5, -0.5])), [[1, 1]], [0], [1], [0]
)
_CONSTRAINED = {
    "face": ProblemFamily(
        say("one active constraint"),
        (*_constrained("flat face", (2, 1), (3, 1)), *_constrained("curved face", (3, 1))),
        (_FLAT_FACE,),
    ),
    "corner": ProblemFamily(
        say("two active constraints"), _constrained("corner", (2, 2), (3, 2)), (_CORNER, _EDGE)
    ),
    "inner": ProblemFamily(
        say("inner solution"),
        _constrained("inner solution", (3, 0)),
        (
            constrained.constrained_case(
                "", _INNER, (-1, 0.6), _EPS, "f = (x₁ − 0.5)²/2 + (x₂ + 0.5)², c = x₁ + x₂ − 1"
            ),
        ),
    ),
    "outside": ProblemFamily(
        say("start outside the feasible set"),
        _constrained("curved face", (3, 1), (2, 2), inside=False),
        (constrained.PUBLIC_FROM_BOTH_SIDES[1],),
    ),
}

OFFERS = {
    Interface.INTERVAL: Offer(
        say("On an interval"), ("f",), (("f",),), ("a", "b"), _ON_AN_INTERVAL
    ),
    Interface.UNCONSTRAINED: Offer(
        say("Without constraints"), ("f", "grad", "hess"), (("f", "grad"),), ("x0",), _UNCONSTRAINED
    ),
    Interface.LEAST_SQUARES: Offer(
        say("Least squares"), ("residual", "jac"), (("residual",),), ("x0",), _LEAST_SQUARES
    ),
    Interface.CONSTRAINED: Offer(
        say("With constraints"),
        ("f", "grad", "cons", "cons_jac"),
        (("f", "grad"), ("cons",)),
        ("x0",),
        _CONSTRAINED,
    ),
}
