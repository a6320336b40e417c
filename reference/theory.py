"""What a task declares once about its method, for its checks and its plots."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from reference.cases import Case

# A curvature this small is zero but for rounding.
SINGULAR = 1e-12


class Iterates(StrEnum):
    """Which of a run's calls are at its iterates."""

    GRADIENTS = "gradients"
    HESSIANS = "hessians"
    """Also for Newton's iterates on one line, which `RAYS` would take for one search."""
    JACOBIANS = "jacobians"
    RAYS = "rays"
    """The ends of line searches."""
    AXES = "axes"
    """The ends of searches that vary one coordinate."""
    FROZEN = "frozen"
    """`GRADIENTS`, or `RAYS` where there are more than `s` of them for each Hessian."""
    BATCHES = "batches"
    PROPOSALS = "proposals"
    """The current point of a random search, after each trial."""


class StoppingRule(StrEnum):
    """A textbook's test besides ‖grad(x)‖ ≤ eps."""

    STEP = "step"
    """‖x_{k+1} − x_k‖ ≤ eps"""
    VALUE = "value"
    """|f(x_{k+1}) − f(x_k)| ≤ eps"""


@dataclass(frozen=True)
class Theory:
    iterates: Iterates | Callable[[Any], Any] | None = None
    """Or a `Reader` of the evidence. By default, where the first derivative is asked for."""
    ratio: float | Callable[[Case], float] | None = None
    """The linear rate: of the error for each step, or of an interval for each call."""
    order: float | None = None
    """The order of convergence, where it is above 1."""
    stopping_rules: frozenset[StoppingRule] = frozenset()
    """Those that an instructor accepts."""
    diagnose: Callable[[Any], Any] | None = None
    """Reads the runs that failed, where the task's arguments do not tell its family."""

    def ratio_on(self, case: Case) -> float:
        """NaN on a case where the rate does not hold."""
        if self.ratio is None:
            raise ValueError("A check needs the linear rate, and the task's Theory has no `ratio`.")
        return float(self.ratio(case) if callable(self.ratio) else self.ratio)


class Measure(StrEnum):
    """What eps bounds."""

    DISTANCE = "distance"
    GRADIENT = "gradient"
    VALUE = "value"


@dataclass(frozen=True)
class Matched(Theory):
    """Of a method that is known only by the runs of an instructor's solver."""

    measure: Measure = Measure.DISTANCE
    margin: float = 1.0
    """How many times the solver's work is allowed."""
    same_calls: bool = False


def steepest_ratio(case: Case) -> float:
    """(M − m)/(M + m), in the energy norm."""
    least, greatest = case.problem.spectrum
    return float((greatest - least) / (greatest + least))
