import math
from typing import Any

import numpy as np

from reference.cases import Case
from reference.catalogue.convergence_rate.cases import HIDDEN, LONG, MEDIUM, of_order, sequence
from reference.checks import answer, check
from reference.task import Mistake, Task
from reference.text import say

# The plain root test on k·qᵏ is off by 0.02 after 300 terms.
RATE_TOLERANCE = 0.03


def _distance(answer: Any, right: Any) -> float:
    if answer[0] != right[0]:
        return math.inf
    if right[0] != "linear":
        return 0.0
    return math.inf if answer[1] is None else abs(answer[1] - right[1])


def _last_ratio(case: Case) -> tuple[str, float]:
    before, last = case.arguments["errors"][-2:]
    q = last / before
    return ("sublinear" if q > 0.95 else "linear" if q > 0.1 else "superlinear"), q


def _ratio_below_one(case: Case) -> tuple[str, float]:
    return ("linear", 1.0) if case.expected[0] == "sublinear" else case.expected


def _no_order(case: Case) -> tuple[str, float]:
    other = {"quadratic": "superlinear", "superlinear": "quadratic"}
    return other.get(case.expected[0], case.expected[0]), case.expected[1]


MISTAKES = (
    Mistake(
        "sublinear-missed",
        say("You call a sequence linear although its ratios tend to 1. Look at their limit."),
        _ratio_below_one,
    ),
    Mistake(
        "order-confused",
        say("You mix up quadratic and superlinear. Look at how the logarithms of the errors grow."),
        _no_order,
    ),
    Mistake(
        "ratio-test",
        say("You trust the last ratio where the ratios have no limit. The root test still works."),
        _last_ratio,
    ),
)
WRONG = say("The class or the rate is wrong. Look at the tail of the sequence, not at its start.")

TASK = Task(
    package=__package__,
    title="Rate of convergence",
    position=44,
    public=(
        sequence(1 / LONG, "sublinear", 1.0, "rₖ = 1/k"),
        sequence(0.707**MEDIUM, "linear", 0.707, "rₖ = 0.707ᵏ"),
        sequence(np.exp2(-(MEDIUM[:30] ** 2)), "superlinear", 0.0, "rₖ = 2^(−k²)"),
        sequence(of_order(2, 0.5), "quadratic", 0.0, "rₖ₊₁ = rₖ²"),
    ),
    hidden=HIDDEN,
    criteria={
        "accuracy": (
            check(
                answer.right,
                text=WRONG,
                distance=_distance,
                tolerance=RATE_TOLERANCE,
                mistakes=MISTAKES,
            ),
        )
    },
)
