"""Fixes, case by case, the numbers of a ray that no step rule depends on and many slips do."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from reference.cases import Case, Family
from reference.problems.rays import Ray, ray_case
from reference.problems.smooth import direction

# ‖∇f‖² over |φ′(0)|, where the unit step is too long and where it is not. Lines with such a slope
# leave no step in common with the right ones.
_ANTIGRADIENT = {True: (0.05, 0.06), False: (20.0, 24.0)}
# Of φ(0): far above the decrease, so that one cannot stand in for the other.
_LEVEL = (12.0, 16.0)


def in_strata(families: Iterable[Family]) -> tuple[Family, ...]:
    """The cases take turns in the signs of φ(0) and of ⟨∇f(x), x⟩. The answers stay as drawn."""
    return tuple(
        replace(family, draw=partial(_draw, family, number))
        for number, family in enumerate(families)
    )


def _draw(family: Family, number: int, rng: np.random.Generator) -> Case:
    case = family.draw(rng)
    old, gradient = case.problem, case.problem.grad(case.problem.x)
    too_long = bool(old.share(1.0) < case.arguments["c1"])
    height = rng.uniform(*_ANTIGRADIENT[too_long]) / old.antigradient_slope
    level = (-1) ** number * rng.uniform(*_LEVEL)
    x = (-1) ** (number // 2) * 2 * gradient / np.linalg.norm(gradient)
    x += 0.5 * direction(rng, x.size)
    shift, start = old.x - x, old.start_value
    ray = Ray(
        lambda point: level + height * (old.f(point + shift) - start),
        lambda point: height * old.grad(point + shift),
        x,
        old.d,
    )
    posed = ray_case(case.kind, ray)
    return replace(posed, arguments={**case.arguments, **posed.arguments})
