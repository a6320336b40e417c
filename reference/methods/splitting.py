"""Gradient descent with step splitting, as the formulas that predict a run's steps."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.task import Mistake
from reference.text import Text, say

# Simple decrease accepts steps that gain almost nothing, so the curvatures alone bound no rate.
# Over 100 seeds the median ratio of either form stays well below this.
SLOWEST_RATIO = 0.85


@dataclass(frozen=True)
class Splitting:
    """A `Formula` for `recurrence.replay`."""

    required: Callable[[Case, float, float], float]
    """The fall in f that a step must give, from its multiplier and the gradient's length."""
    resumes: bool = False
    """Whether a search starts from the last accepted step, and not from `alpha0`."""
    factor: float | None = None
    """In place of the case's `beta`."""
    most_splits: int = 60

    def __call__(self, case: Case, points: Matrix, gradients: Matrix) -> Matrix:
        starts = np.full(len(points), case.arguments["alpha0"])
        if self.resumes:
            moved = np.linalg.norm(np.diff(points, axis=0), axis=1)
            starts[1:] = moved / np.linalg.norm(gradients[:-1], axis=1)
        searches = zip(points, gradients, starts.tolist(), strict=True)
        return np.array([-self.multiplier(case, x, g, alpha) * g for x, g, alpha in searches])

    def both_forms(self) -> list["Splitting"]:
        return [self, replace(self, resumes=True)]

    def mistakes(self, code: str, text: Text) -> list[Mistake]:
        return [Mistake(code, text, form) for form in self.both_forms()]

    def multiplier(self, case: Case, x: Vector, g: Vector, alpha: float) -> float:
        """Where the search from `alpha` ends."""
        f = case.problem.f
        here, length = f(x), float(np.linalg.norm(g))
        for _ in range(self.most_splits):
            if here - f(x - alpha * g) > self.required(case, alpha, length):
                break
            alpha *= self.factor or case.arguments["beta"]
        return alpha


def slips_in_splitting(rule: Splitting) -> list[Mistake]:
    """The mistakes that do not depend on the condition."""
    halved = say("Your steps are those of a search that halves the step, whatever beta is.")
    once = say(
        "Your steps are those of a search that shrinks the step once at most, even where the "
        "condition still fails."
    )
    return [
        *replace(rule, factor=0.5).mistakes("ignored-parameter", halved),
        *replace(rule, most_splits=1).mistakes("single-split", once),
    ]


def splitting_ratio(case: Case) -> float:
    """1 − αm for the shortest step α that the search can end at."""
    least, greatest = case.problem.spectrum
    given = case.arguments
    shortest = min(given["alpha0"], 2 * given["beta"] * (1 - given.get("c1", 0.0)) / greatest)
    return float(max(1 - shortest * least, SLOWEST_RATIO))
