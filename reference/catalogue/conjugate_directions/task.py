from functools import partial
from typing import Any

import numpy as np

from reference.cases import Case, Family
from reference.checks import check
from reference.checks.conjugate import conjugacy, cost
from reference.checks.descent import accuracy, rate
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.nearby import steady
from reference.problems.smooth import Smooth, curvature_between, quadratic, smooth_case
from reference.task import Task
from reference.text import say
from reference.theory import Iterates, Theory

CALL_ADVICE = say("The method needs one call to grad at each iterate, and no search.")
STEP_ADVICE = say("The method makes one step along each of its n directions.")


def _case(kind: str, problem: Smooth, x0: Any, description: str = "") -> Case:
    return smooth_case(kind, problem, x0, description, H=problem.curvature, eps=1e-6)


def _draw(kind: str, condition: float, rng: np.random.Generator) -> Case:
    n = int(rng.integers(4, 9))
    curvature = curvature_between(rng, n, 1.0, condition * rng.uniform(0.5, 1))
    return _case(kind, quadratic(curvature, rng.uniform(-2, 2, n)), rng.uniform(-4, 4, n))


def _dimension(case: Case) -> int:
    return len(case.arguments["x0"])


def _allowed(case: Case) -> int:
    return _dimension(case) + 2


TASK = Task(
    package=__package__,
    title="Conjugate directions",
    position=17,
    public=(
        _case("quadratic", lectures.ELLIPSE, (1, 1), lectures.ELLIPSE_FORMULA),
        _case("quadratic", lectures.LAB_QUADRATIC, (0, 0), lectures.LAB_FORMULA),
        _case("quadratic", lectures.TROUGH, (3, -2, 1), lectures.TROUGH_FORMULA),
    ),
    hidden=steady(
        (
            Family(partial(_draw, "well conditioned", 12), 5),
            Family(partial(_draw, "elongated", 60), 5),
        )
    ),
    theory=Theory(Iterates.GRADIENTS),
    criteria={
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (check(cost.calls, oracle="grad", allowed=_allowed, advice=CALL_ADVICE),),
        "convergence": (
            # The spare step is for a last correction of rounding.
            check(
                rate.finite,
                steps=_dimension,
                spare=1,
                advice=STEP_ADVICE,
            ),
        ),
        "method": (check(conjugacy.in_pairs),),
    },
    limits=Limits(calls=2_000),
)
