import numpy as np

from reference.cases import Case
from reference.checks import ACCEPTED_FORMS, check
from reference.checks.descent import accuracy, cost, rate
from reference.checks.gradient import coefficients, coordinates
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.nearby import steady
from reference.problems.ravines import Ravines
from reference.problems.smooth import quadratic, smooth_case
from reference.task import Task
from reference.text import say
from reference.theory import Iterates, Theory

# The shortest constant step that the statement allows.
SHORTEST = 0.05
RAVINES = Ravines(
    eps=5e-3,
    dimensions=(3, 4),
    least_curvature=(2.5, 3.0),
    condition=(3.5, 4.5),
    distance=(0.6, 0.9),
)
WIDE = quadratic(np.array([[4.0, 1, 0], [1, 4, 1], [0, 1, 4]]), np.zeros(3))
WIDE_FORMULA = "f = 2(x₁² + x₂² + x₃²) + x₁x₂ + x₂x₃"


def ratio(case: Case) -> float:
    """For one coordinate's step: a sweep of short steps gains as much as a gradient step."""
    return float((1 - SHORTEST * case.problem.spectrum[0]) ** (1 / case.problem.minimiser.size))


TASK = Task(
    package=__package__,
    title="Coordinate descent",
    position=15,
    public=(
        lectures.lab_case((0, 0), eps=1e-2),
        lectures.exponential_case((0.7, -0.2), eps=1e-3),
        lectures.chain_case((1, -1.5, 0.5), eps=1e-3),
        # The first sweep moves by 1.4 to 1.9: the statement allows up to 2 either way.
        *(smooth_case("quadratic", WIDE, [x] * 3, WIDE_FORMULA, eps=1e-3) for x in (1.5, -1.5)),
    ),
    hidden=steady((*RAVINES.families(), RAVINES.shallow())),
    theory=Theory(Iterates.AXES, ratio=ratio),
    criteria={
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (
            check(cost.iterations, factor=2, spare=10, or_theory=True),
            check(cost.calls_per_iteration),
            check(cost.repeats),
            check(coefficients.long_enough, least=lambda case: SHORTEST),
        ),
        "convergence": (check(rate.linear, slack=0.01),),
        "method": (check(coordinates.single_steps, forms=ACCEPTED_FORMS),),
    },
    forms={"constant": say("Constant step"), "gauss-seidel": say("Gauss–Seidel")},
    limits=Limits(calls=15_000),
)
