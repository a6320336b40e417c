"""A function along a descent direction: the problem of choosing one step."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from reference.arrays import Gradient, Objective, Vector
from reference.cases import Callback, Case, Family, Numbers
from reference.problems.convex import Bowls
from reference.problems.lectures import (
    ELLIPSE,
    ELLIPSE_FORMULA,
    LAB_FORMULA,
    LAB_QUADRATIC,
    RING,
    RING_FORMULA,
    rosenbrock,
)
from reference.problems.smooth import Smooth, direction

# The same inequality written another way differs by a few roundings of f.
ROUNDING = 1e-12
KINDS = ("quadratic", "quartic", "log-sum-exp", "logistic regression", "Rosenbrock")


@dataclass(frozen=True, eq=False)
class Ray:
    f: Objective
    grad: Gradient
    x: Vector
    d: Vector

    def value(self, step: float) -> float:
        """φ(step)"""
        return float(self.f(self.x + step * self.d))

    def slope(self, step: float) -> float:
        """φ′(step)"""
        return float(self.grad(self.x + step * self.d) @ self.d)

    @cached_property
    def start_value(self) -> float:
        return self.value(0.0)

    @cached_property
    def start_slope(self) -> float:
        return self.slope(0.0)

    @cached_property
    def antigradient_slope(self) -> float:
        """−‖∇f(x)‖², which the slides write for φ′(0), as a multiple of φ′(0)."""
        gradient = self.grad(self.x)
        return float(-gradient @ gradient) / self.start_slope

    def share(self, step: float) -> float:
        """The decrease at a positive step, as a share of what the tangent at 0 promises."""
        promised = step * self.start_slope
        try:
            share = (self.value(step) - self.start_value) / promised
        except (ArithmeticError, ValueError):
            return -math.inf
        # An overflowing sum is NaN or an infinity of either sign, by the processor's order.
        return share if math.isfinite(share) else -math.inf

    def steepness(self, step: float) -> float:
        """φ′(step)/φ′(0): 1 at the start, 0 at a minimum and negative beyond it."""
        return self.slope(step) / self.start_slope


def ray_case(kind: str, ray: Ray, description: str = "", /, **constants: float) -> Case:
    oracles = {"f": Callback(ray.f, ray.x.shape), "grad": Callback(ray.grad, ray.x.shape)}
    arguments = {**oracles, "x": ray.x, "d": ray.d, **constants}
    return Case(kind, arguments, Numbers(), ray, description=description)


def _along(problem: Smooth, x: tuple[float, ...], d: tuple[float, ...]) -> Ray:
    return Ray(problem.f, problem.grad, np.array(x, dtype=float), np.array(d, dtype=float))


def public_rays(*constants: dict[str, float]) -> tuple[Case, ...]:
    """Four fixed rays, each with its own constants. The unit step is too long, then too short."""
    rays = (
        ("quadratic", _along(LAB_QUADRATIC, (0, 0), (-10, 0)), LAB_FORMULA),
        ("quadratic", _along(ELLIPSE, (1, 1), (-0.01, -0.02)), ELLIPSE_FORMULA),
        (
            "Rosenbrock",
            _along(rosenbrock(), (-1.2, 1), (1, 1)),
            "f = (1 − x₁)² + 100(x₂ − x₁²)²",
        ),
        ("exponential", _along(RING, (0.7, -0.3, 0.2), (-1, 2, -1)), RING_FORMULA),
    )
    return tuple(
        ray_case(kind, ray, formula, **given)
        for (kind, ray, formula), given in zip(rays, constants, strict=True)
    )


def _downhill(kind: str, rng: np.random.Generator) -> Ray:
    if kind == "Rosenbrock":
        problem = rosenbrock(rng.uniform(5, 100))
        x = np.array([rng.uniform(-1.5, 0.5), rng.uniform(-1, 2)])
    else:
        case = Bowls(eps=0.0, dimensions=(2, 4), distance=(0.8, 2.0)).draw(kind, rng)
        problem, x = case.problem, case.arguments["x0"]
    # A level keeps φ(0) and the decrease apart, so that one cannot stand in for the other.
    level, gradient = rng.uniform(-20, 20), problem.grad(x)
    d = 0.7 * direction(rng, x.size) - gradient / np.linalg.norm(gradient)
    return Ray(lambda point: level + problem.f(point), problem.grad, x, d)


def _step_with_share(ray: Ray, share: float) -> float:
    """About the first step at which the decrease has fallen to this share."""
    short, long = 0.0, 1e-3
    while ray.share(long) > share:
        short, long = long, 2 * long
    for _ in range(8):
        middle = (short + long) / 2
        short, long = (middle, long) if ray.share(middle) > share else (short, middle)
    return long


Constants = Callable[[np.random.Generator], dict[str, float]]


@dataclass(frozen=True)
class Rays:
    """Scales d so that the decrease falls to `share` times c1 at a step drawn from `steps`."""

    constants: Constants
    steps: tuple[float, float]
    share: float = 1.0

    def draw(self, kind: str, rng: np.random.Generator) -> Case:
        ray, constants = _downhill(kind, rng), self.constants(rng)
        step = math.exp(rng.uniform(*np.log(self.steps))) * constants.get("alpha0", 1.0)
        scale = _step_with_share(ray, self.share * constants["c1"]) / step
        return ray_case(kind, replace(ray, d=scale * ray.d), "", **constants)

    def families(self, *kinds: str) -> tuple[Family, ...]:
        return tuple(Family(partial(self.draw, kind)) for kind in kinds)
