import math

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.checks import check
from reference.checks.descent import accuracy, cost, rate
from reference.checks.gradient import coefficients
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.nearby import steady
from reference.problems.ravines import Ravines, ravine
from reference.problems.smooth import smooth_case
from reference.task import Task
from reference.text import Text, say
from reference.theory import Iterates, Theory

# The steps that the statement promises full marks, in units of 1/L.
SHORTEST, LONGEST = 0.5, 1.9
# The fit recovers a step to about nine digits.
FIT_ERROR = 1e-6


def ratio(case: Case) -> float:
    """The slower of the rates at the two ends of that range; NaN at a degenerate minimum."""
    least, greatest = (curvature / case.arguments["L"] for curvature in case.problem.spectrum)
    return max(1 - SHORTEST * least, LONGEST * greatest - 1) if least > 0 else math.nan


def terms(points: Matrix, gradients: Matrix) -> list[Matrix]:
    return [-gradients]


def diagnose(case: Case, coefficients: Vector) -> tuple[str, Text] | None:
    step = coefficients[0] * case.arguments["L"]
    if step < 0:
        return "uphill", say("Your steps go along the gradient, so f grows.")
    if step > 2 - FIT_ERROR:
        return "step-too-long", say(
            "Your multiplier is {times}/L, and convergence is certain only below 2/L.",
            times=float(step),
        )
    return None


TASK = Task(
    package=__package__,
    title="Gradient descent with a constant step",
    position=9,
    public=(
        lectures.lab_case((0, 0), eps=1e-2, L=16.0),
        lectures.ellipse_case((0.8, 0.3), eps=1e-4, L=10.0),
        smooth_case(
            "degenerate minimum",
            ravine("degenerate minimum", np.diag([1.0, 2.0]), np.zeros(2)),
            (1, 1),
            "f = ½(x₁² − ln(1 + x₁²)) + x₂² − ln(1 + x₂²)",
            eps=5e-3,
            L=2.25,
        ),
        lectures.chain_case((2, -3, 1), eps=1e-3, L=6.0),
    ),
    hidden=steady(
        (
            *Ravines(eps=1e-4, least_curvature=(0.3, 100.0), condition=(3.0, 5.0)).families(
                {"quadratic ravine": 3, "rippled ravine": 3, "lopsided ravine": 2}
            ),
            *Ravines(eps=5e-3, least_curvature=(0.5, 2.0), condition=(1.5, 2.0)).families(
                {"degenerate minimum": 2}
            ),
        )
    ),
    theory=Theory(Iterates.GRADIENTS, ratio=ratio),
    criteria={
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (
            check(cost.iterations, factor=1.1 / SHORTEST, spare=5, or_theory=True),
            check(cost.repeats),
            check(coefficients.long_enough, least=lambda case: SHORTEST / case.arguments["L"]),
        ),
        "convergence": (
            check(rate.linear, slack=0.02),
            check(rate.sublinear),
        ),
        "method": (
            check(
                coefficients.constant,
                terms=terms,
                diagnose=diagnose,
                advice=say("Every step must be the antigradient times one and the same number."),
            ),
        ),
    },
    limits=Limits(calls=3_000),
)
