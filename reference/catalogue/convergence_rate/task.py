import math
from functools import partial
from typing import Any

import numpy as np

from reference.cases import Case
from reference.catalogue.convergence_rate.cases import HIDDEN, LONG, MEDIUM, of_order, sequence
from reference.checks import answer, check
from reference.checks.answers.mismatch import beside
from reference.checks.places import shown
from reference.task import Mistake, Task
from reference.text import Text, say

# The plain root test on k·qᵏ is off by 0.02 after 300 terms.
RATE_TOLERANCE = 0.03


def _distance(answer: Any, right: Any) -> float:
    if answer[0] != right[0]:
        return math.inf
    if right[0] != "linear":
        return 0.0
    return math.inf if answer[1] is None else abs(answer[1] - right[1])


def _compare(case: Case, own: tuple[str, float | None]) -> Text:
    logs = np.log(case.arguments["errors"])
    facts = say(
        "At the last term the root test gives {root}, the ratio test {ratio}, and the ratio of "
        "the logarithms {order}.",
        root=shown(np.exp(logs[-1] / logs.size), 3),
        ratio=shown(np.exp(logs[-1] - logs[-2]), 3),
        order=shown(logs[-1] / logs[-2], 3),
    )
    pair = (own, case.expected) if own[0] == case.expected[0] else (own[0], case.expected[0])
    return say("{problem} {advice}", problem=beside(*pair), advice=facts)


def _last_ratio(case: Case) -> tuple[str, float]:
    if case.expected[0] != "linear":
        return case.expected[0], case.expected[1]
    before, last = case.arguments["errors"][-2:]
    q = last / before
    return ("sublinear" if q > 0.95 else "linear" if q > 0.1 else "superlinear"), q


def _ratio_below_one(case: Case) -> tuple[str, float]:
    return ("linear", 1.0) if case.expected[0] == "sublinear" else case.expected


def _no_order(other: dict[str, str], case: Case) -> tuple[str, float]:
    return other.get(case.expected[0], case.expected[0]), case.expected[1]


_UP, _DOWN = {"superlinear": "quadratic"}, {"quadratic": "superlinear"}
MISTAKES = (
    Mistake(
        "sublinear-missed",
        say("You call a sequence linear although its ratios tend to 1."),
        _ratio_below_one,
    ),
    *(
        Mistake(
            "order-confused",
            say(
                "You mix up quadratic and superlinear. They differ in how the logarithms of the "
                "errors grow."
            ),
            partial(_no_order, other),
        )
        for other in (_UP, _DOWN, _UP | _DOWN)
    ),
    Mistake(
        "ratio-test",
        say(
            "Your answers are those of the last ratio, also where the ratios have no limit. The "
            "root test still works there."
        ),
        _last_ratio,
    ),
)
WRONG = say("The class or the rate is wrong.")

TASK = Task(
    package=__package__,
    title="Rate of convergence",
    position=44,
    public=(
        sequence(1 / LONG, "sublinear", 1.0, "rₖ = 1/k"),
        sequence(0.707**MEDIUM, "linear", 0.707, "rₖ = 0.707ᵏ"),
        sequence(np.exp2(-(MEDIUM[:30] ** 2)), "superlinear", 0.0, "rₖ = 2^(−k²)"),
        sequence(of_order(2, 0.5), "quadratic", 0.0, "rₖ₊₁ = rₖ²"),
        sequence((2 + (-1) ** MEDIUM) * 0.6**MEDIUM, "linear", 0.6, "rₖ = (2 + (−1)ᵏ)·0.6ᵏ"),
        sequence(0.5**LONG + 1e-3 / LONG, "sublinear", 1.0, "rₖ = 0.5ᵏ + 0.001/k"),
        sequence(of_order(1.6, 0.5), "superlinear", 0.0, "rₖ₊₁ = rₖ^1.6"),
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
                compare=_compare,
            ),
        )
    },
)
