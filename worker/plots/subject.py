"""The function and the start, or interval, on which methods are compared."""

import json
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reference.arrays import Matrix, Objective, Vector
from reference.cases import Case
from reference.labs.by_hand import Function
from reference.problems.smooth import Smooth
from reference.problems.unimodal import Unimodal
from worker.report import CaseResult

# A report shows arguments to ten digits.
SAME = 1e-9


@dataclass(frozen=True)
class Subject:
    description: str
    f: Objective
    minimiser: Vector
    place: Vector
    """The start, or the ends of the interval."""
    on_interval: bool

    @staticmethod
    def fits(case: Case) -> bool:
        descends = type(case.problem) is Smooth and "x0" in case.arguments
        return bool(case.description) and (descends or type(case.problem) is Unimodal)

    @classmethod
    def of_case(cls, case: Case) -> "Subject":
        problem = case.problem
        if type(problem) is Smooth:
            return cls(case.description, problem.f, problem.minimiser, case.arguments["x0"], False)
        minimiser, ends = np.array([problem.minimiser]), np.array([problem.a, problem.b])
        return cls(case.description, lambda x: problem.f(float(x[0])), minimiser, ends, True)

    @classmethod
    def of_function(cls, function: Function) -> "Subject":
        variant = function.variant
        place = np.array(variant.interval or variant.start)
        return cls(variant.plain, function.value, function.minimiser, place, bool(variant.interval))

    def __str__(self) -> str:
        numbers = ", ".join(f"{x:.10g}".replace("-", "−") for x in self.place)
        place = f"x ∈ [{numbers}]" if self.on_interval else f"x⁽⁰⁾ = ({numbers})"
        return f"{self.description},  {place}"

    def starts_at(self, x: ArrayLike) -> bool:
        return np.shape(x) == self.place.shape and np.allclose(x, self.place, rtol=SAME, atol=0)

    def is_of(self, result: CaseResult) -> bool:
        """By what was run and not by name, since a variant may have been changed since."""
        if result.hidden or not result.detail or result.detail.description != self.description:
            return False
        given = result.detail.arguments
        ways = (("a", "b"), ("x1", "x3")) if self.on_interval else (("x0",), ("x",))
        return any(
            self.starts_at(np.ravel([json.loads(given[name]) for name in names]))
            for names in ways
            if set(names) <= set(given)
        )

    def distances(self, points: Matrix) -> Vector:
        return np.asarray(np.linalg.norm(points - self.minimiser, axis=1))
