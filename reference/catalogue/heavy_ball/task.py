import math

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case
from reference.checks import check
from reference.checks.descent import accuracy, cost, rate
from reference.checks.descent.directions import uphill
from reference.checks.gradient import coefficients
from reference.evidence.iterates.path import Path
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.nearby import steady
from reference.problems.ravines import Ravines
from reference.problems.smooth import quadratic, smooth_case
from reference.task import Task
from reference.text import Text, say
from reference.theory import Iterates, Theory

# Parameters rounded to three digits still pass; the usual slips are off by 10% and more.
PARAMETER_ERROR = 0.01
# The fit recovers β to about nine digits.
NO_INERTIA = 1e-6
# At the best parameters the error goes like k·qᵏ, which adds up to 0.06 to the mean ratio.
SLACK = 0.08
# Two to start with, and three to fit three coefficients with some to spare.
NESTEROV_STEPS = 5


def ratio(case: Case) -> float:
    root = math.sqrt(case.arguments["L"] / case.arguments["mu"])
    return (root - 1) / (root + 1)


def terms(points: Matrix, gradients: Matrix) -> list[Matrix]:
    return [-gradients, np.diff(points, axis=0, prepend=points[:1])]


def best(case: Case) -> Vector:
    alpha = 4 / (math.sqrt(case.arguments["L"]) + math.sqrt(case.arguments["mu"])) ** 2
    return np.array([alpha, ratio(case) ** 2])


def starts(case: Case) -> Vector:
    mu, greatest = case.arguments["mu"], case.arguments["L"]
    return np.array([best(case)[0], 1 / greatest, 2 / (greatest + mu)])


def nesterov(path: Path) -> Text | None:
    """Its gradients are taken at the points ahead, whose steps are the heavy ball's with the
    antigradient times α(1 + β), plus the previous gradient times αβ."""

    def with_previous(points: Matrix, gradients: Matrix) -> list[Matrix]:
        return [*terms(points, gradients), np.roll(gradients, 1, axis=0)]

    if len(path) < NESTEROV_STEPS:
        return None
    (now, beta, before), following = coefficients.fit(path, with_previous, slice(2, None))
    if following.all() and math.isclose(before * (1 + beta), now * beta, rel_tol=PARAMETER_ERROR):
        return say(
            "Your steps are those of Nesterov's method, which takes the gradient at the point "
            "ahead."
        )
    return None


def diagnose(case: Case, coefficients: Vector) -> tuple[str, Text] | None:
    alpha, beta = coefficients
    best_alpha, best_beta = best(case)
    if math.isclose(-alpha, best_alpha, rel_tol=PARAMETER_ERROR):
        return "uphill", uphill()
    right_alpha = math.isclose(alpha, best_alpha, rel_tol=PARAMETER_ERROR)
    if abs(beta) < NO_INERTIA and right_alpha:
        return "no-momentum", say(
            "Your steps have the heavy ball's α but no inertia: the previous step adds nothing."
        )
    if abs(beta) < NO_INERTIA and alpha < 0:
        return "wrong-method", uphill()
    if abs(beta) < NO_INERTIA:
        return "wrong-method", say(
            "Your steps have no inertia, and their α is not the heavy ball's."
        )
    if right_alpha and math.isclose(beta, best_beta, rel_tol=PARAMETER_ERROR):
        return None
    return "wrong-parameters", say(
        "In your steps the antigradient has {alpha} times its best weight α, and the previous "
        "step {beta} times its best weight β.",
        alpha=float(alpha / best_alpha),
        beta=float(beta / best_beta),
    )


TASK = Task(
    package=__package__,
    title="The heavy ball",
    position=16,
    public=(
        lectures.lab_case((0, 0), eps=1e-4, mu=2.5, L=16.0),
        smooth_case(
            "quadratic ravine",
            quadratic(np.diag([2.0, 50.0]), np.zeros(2)),
            (3, 0.5),
            "f = x₁² + 25x₂²",
            eps=1e-4,
            mu=2.0,
            L=50.0,
        ),
        lectures.trough_case((3, -2, 1), eps=1e-4, mu=1.4, L=51.0),
    ),
    hidden=steady(
        Ravines(
            eps=1e-5, least_curvature=(0.5, 5.0), condition=(20.0, 50.0), distance=(0.5, 1.0)
        ).families()
    ),
    theory=Theory(Iterates.GRADIENTS, ratio=ratio),
    criteria={
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (
            check(cost.iterations, factor=1.3, spare=5),
            check(cost.repeats),
        ),
        "convergence": (
            check(
                rate.linear,
                slack=SLACK,
                advice=say("That rate needs the best α and β in every step."),
            ),
        ),
        "method": (
            check(
                coefficients.constant,
                terms=terms,
                diagnose=diagnose,
                free_steps=1,
                best=best,
                starts=starts,
                rival=nesterov,
                advice=say(
                    "Each step is a fixed multiple of the antigradient at the current point, "
                    "plus a fixed multiple of the previous step."
                ),
            ),
        ),
    },
    limits=Limits(calls=3_000),
)
