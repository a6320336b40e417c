"""A variant's function, and the steps that a student makes on it with a pencil."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from reference.arrays import Vector
from reference.formulas.evaluation import Formula
from reference.formulas.parsing import parse
from reference.formulas.problems import from_start, on_interval
from reference.labs.variants import Variant
from reference.methods.golden import golden_search
from reference.refusal import Refusal
from reference.text import say

# The steps at which a ray is searched for minima, in lengths of 1/‖Hessian‖.
_SCAN = np.concatenate([[0.0], np.geomspace(1e-4, 1e8, 200)])
# Of the gradient at the start. What is shorter is rounding, and has no direction.
VANISHED = 1e-9
# Of the interval: coarse enough for a minimum as flat as that of x⁴ + 5.
INTERVAL_EPS = 1e-2


class Function:
    def __init__(self, variant: Variant) -> None:
        self.variant = variant
        self.formula = Formula(parse(variant.formula), {})

    def value(self, x: Vector) -> float:
        return self.formula.value(x.tolist())

    @cached_property
    def start(self) -> Vector:
        if self.variant.start is None:
            raise Refusal(say("This question needs variants with a starting point."))
        return np.array(self.variant.start)

    @cached_property
    def minimiser(self) -> Vector:
        if self.variant.interval is None:
            return from_start(self.formula, self.start).minimiser
        a, b = self.variant.interval
        problem = on_interval(self.formula, a, b, INTERVAL_EPS * (b - a))
        near = problem.minimiser + INTERVAL_EPS * (b - a) * np.array([-1.0, 1.0])
        x = self._least_along(np.zeros(1), np.ones(1), *np.clip(near, a, b))
        ends = (end for end in (a, b) if problem.f(end) <= problem.f(x))
        return np.array([next(ends, x)])

    def other_minimiser(self, near: Vector) -> Vector | None:
        """One that is as low as that which a descent from the start reaches."""
        if self.variant.interval:
            return None
        try:
            found = from_start(self.formula, near).minimiser
        except Refusal:
            return None
        least = self.value(self.minimiser)
        return found if self.value(found) <= least + 1e-9 * (1 + abs(least)) else None

    def exact_steps(self, x: Vector) -> list[tuple[float, Vector]]:
        """The multipliers, each with the antigradient, of the lowest and of the nearest minimum
        on the ray. Textbooks take either. There are none at a stationary point."""
        _, gradient, hessian = self.formula.jet(x)
        floor = VANISHED * np.linalg.norm(self.formula.jet(self.start).gradient)
        if not (np.linalg.norm(gradient) > floor and np.isfinite(hessian).all()):
            return []
        d, steps = -gradient, _SCAN / (np.linalg.norm(hessian) or 1.0)
        values = np.nan_to_num([self.value(x + step * d) for step in steps], nan=np.inf)
        dips = np.flatnonzero((values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:]))
        found = [self._least_along(x, d, steps[k], steps[k + 2]) for k in dips]
        if not found:
            return []
        lowest = min(found, key=lambda step: self.value(x + step * d))
        return [(step, d) for step in dict.fromkeys([lowest, found[0]])]

    def newton_point(self, x: Vector) -> Vector:
        _, gradient, hessian = self.formula.jet(x)
        if not (np.isfinite(hessian).all() and np.linalg.cond(hessian) < 1e12):
            raise Refusal(say("The Hessian at the start has no inverse."))
        return np.asarray(x - np.linalg.solve(hessian, gradient))

    def _least_along(self, x: Vector, d: Vector, low: float, high: float) -> float:
        """Values place a minimum to eight digits; the slope's zero, where it has one, to all."""
        from scipy.optimize import brentq

        def slope(step: float) -> float:
            return float(self.formula.jet(x + step * d).gradient @ d)

        width = float(high - low)
        if slope(low) < 0 < slope(high):
            # The slope is undefined at a cusp.
            with suppress(ValueError):
                return float(brentq(slope, low, high, xtol=1e-15 * width, disp=False))
        length = max(1e-10 * width, 64 * float(np.spacing(max(abs(low), abs(high)))))
        return golden_search(lambda step: self.value(x + step * d), float(low), float(high), length)
