"""A function along a descent direction: the problem of choosing one step."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal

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
# The turn of the slope at a wall, and its width. Steps pass Wolfe's rule within about 10% of it.
_WALL, _CORNER = 8.0, 0.03
# Goldstein's lines are drawn at least 0.1 from the share of 0.5 at a parabola's minimum.
_NEAR_HALF = 0.07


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
    """A fixed ray for each set of constants, up to four. The unit step is too long, then short."""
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
        for (kind, ray, formula), given in zip(rays[: len(constants)], constants, strict=True)
    )


def lab_ray(reach: float, **constants: float) -> Case:
    """The unit step goes `reach` times as far as the minimum, so its share is 1 − reach/2."""
    ray = _along(LAB_QUADRATIC, (0, 0), (-reach * 5 / 7, 0))
    return ray_case("quadratic", ray, LAB_FORMULA, **constants)


def far_ray(**constants: float) -> Case:
    """The minimum is 200 steps and a distance of 100 away, so any first trial is too short."""
    ray = _along(ELLIPSE, (60, 80), (-0.3, -0.4))
    return ray_case("quadratic", ray, ELLIPSE_FORMULA, **constants)


def public_wall(d: tuple[float, float], **constants: float) -> Case:
    x = np.zeros(2)
    ray = Ray(*wall(x, np.array([1.0, 0.0])), x, np.array(d))
    formula = "f = −x₁ + 0.24·ln(1 + exp((x₁ − 1)/0.03)) + x₂²/100"
    return ray_case("wall", ray, formula, **constants)


def _downhill(kind: str, rng: np.random.Generator, turn: float) -> Ray:
    if kind == "wall":
        x = rng.uniform(-2, 2, rng.integers(2, 5))
        normal = direction(rng, x.size)
        f, grad = wall(x, normal, turn)
        return Ray(f, grad, x, normal + 0.7 * direction(rng, x.size))
    if kind == "Rosenbrock":
        problem = rosenbrock(rng.uniform(5, 100))
        x = np.array([rng.uniform(-1.5, 0.5), rng.uniform(-1, 2)])
    else:
        case = Bowls(eps=0.0, dimensions=(2, 4), distance=(0.8, 2.0)).draw(kind, rng)
        problem, x = case.problem, case.arguments["x0"]
    gradient = problem.grad(x)
    d = 0.7 * direction(rng, x.size) - gradient / np.linalg.norm(gradient)
    return Ray(problem.f, problem.grad, x, d)


def wall(x: Vector, normal: Vector, turn: float = _WALL) -> tuple[Objective, Gradient]:
    """Falls at unit slope from x along a unit normal, and turns to rise steeply at distance 1.
    On a parabola Wolfe's steps span a factor of 2 or more, so that halving cannot miss them."""

    def f(point: Vector) -> float:
        along = float(normal @ (point - x))
        aside = point - x - along * normal
        beyond = _CORNER * float(np.logaddexp(0, (along - 1) / _CORNER))
        return turn * beyond - along + float(aside @ aside) / 100

    def grad(point: Vector) -> Vector:
        along = float(normal @ (point - x))
        turned = (1 + math.tanh((along - 1) / (2 * _CORNER))) / 2
        return np.asarray((turn * turned - 1) * normal + (point - x - along * normal) / 50)

    return f, grad


def _first_step(holds: Callable[[float], bool]) -> float:
    """About the first step at which this no longer holds."""
    short, long = 0.0, 1e-3
    while holds(long):
        short, long = long, 2 * long
    for _ in range(8):
        middle = (short + long) / 2
        short, long = (middle, long) if holds(middle) else (short, middle)
    return long


def _like_a_parabola(ray: Ray) -> bool:
    lowest = _first_step(lambda step: ray.steepness(step) > 0)
    return abs(ray.share(lowest) - 0.5) < _NEAR_HALF


Constants = Callable[[np.random.Generator], dict[str, float]]


@dataclass(frozen=True)
class Rays:
    """Scales d so that the decrease falls to `share` times c1 at a step drawn from `steps`."""

    constants: Constants
    steps: tuple[float, float]
    share: float = 1.0
    edge: Literal["upper line", "lower line", "slope"] = "upper line"
    """With another edge, the decrease or the slope falls to c2 at that step."""
    phase: tuple[float, float] | None = None
    """Puts the step this far, from 0 to 1, from one power of 2 (or of 1/beta) to the next. The
    usual trials then meet the edge in the same way in every variant, and no slip is lucky."""
    turn: float = _WALL
    """By how much the slope turns at a wall."""
    parabolic: bool = False
    """Takes only rays on which the share at the minimum is near a parabola's."""

    def draw(self, kind: str, rng: np.random.Generator, place: float | None = None) -> Case:
        """`place`, from 0 to 1, fixes where in `steps` a step with a phase lies."""
        ray, constants = _downhill(kind, rng, self.turn), self.constants(rng)
        while self.parabolic and not _like_a_parabola(ray):
            ray = _downhill(kind, rng, self.turn)
        step = math.exp(rng.uniform(*np.log(self.steps)))
        if self.phase:
            if place is not None:
                step = self.steps[0] * (self.steps[1] / self.steps[0]) ** place
            base = 1 / constants.get("beta", 0.5)
            step = base ** (math.floor(math.log(step, base)) + rng.uniform(*self.phase))
        measure = ray.steepness if self.edge == "slope" else ray.share
        least = self.share * constants["c1"] if self.edge == "upper line" else constants["c2"]
        edge = _first_step(lambda each: measure(each) > least)
        scale = edge / (step * constants.get("alpha0", 1.0))
        return ray_case(kind, replace(ray, d=scale * ray.d), "", **constants)

    def families(self, *kinds: str) -> tuple[Family, ...]:
        """The kinds share out the range of steps, for searches that go by another factor."""
        return tuple(
            Family(partial(self.draw, kind, place=(number + 0.5) / len(kinds)))
            for number, kind in enumerate(kinds)
        )
