from functools import partial

import numpy as np

from reference.cases import Case, Family
from reference.checks import check
from reference.checks.descent import accuracy, cost
from reference.checks.second_order import effort, frozen_hessian
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import NON_QUADRATIC, Bowls
from reference.problems.nearby import steady
from reference.problems.smooth import smooth_case
from reference.task import Task
from reference.theory import Iterates, Theory

BOWLS = Bowls(
    eps=1e-9,
    condition=(5, 30),
    bend=1.5,
    arguments=lambda problem, rng: {"s": int(rng.integers(2, 5))},
)
LAB, EXPONENTIAL = lectures.LAB_FORMULA, lectures.EXPONENTIAL_FORMULA
# Steps with the Hessian of x0 leave at most this share of the error near the minimiser.
SLOWEST = 0.7


def _draw(kind: str, rng: np.random.Generator) -> Case:
    """A Hessian that is kept too long then slows every case, and makes none diverge by chance."""
    while True:
        case = BOWLS.draw(kind, rng)
        kept = np.linalg.solve(case.problem.hess(case.arguments["x0"]), case.problem.curvature)
        if np.abs(1 - np.linalg.eigvals(kept)).max() <= SLOWEST:
            return case


TASK = Task(
    package=__package__,
    title="Newton's method with a frozen Hessian",
    position=23,
    public=(
        smooth_case("quadratic", lectures.LAB_QUADRATIC, (0, 0), LAB, eps=1e-5, s=2),
        smooth_case("exponential", lectures.EXPONENTIAL, (1.5, 0.5), EXPONENTIAL, eps=1e-8, s=2),
        smooth_case("exponential", lectures.EXPONENTIAL, (1.5, 0.5), EXPONENTIAL, eps=1e-8, s=4),
        lectures.ring_case((2, -1, 0.5), eps=1e-8, s=3),
    ),
    hidden=steady(tuple(Family(partial(_draw, kind), 4) for kind in NON_QUADRATIC)),
    theory=Theory(Iterates.FROZEN),
    criteria={
        "accuracy": (check(accuracy.small_gradient, or_newton_step=True),),
        "evaluations": (
            check(frozen_hessian.iterations, spare=6),
            check(cost.repeats),
            check(effort.stops),
        ),
        "convergence": (check(frozen_hessian.rate),),
        "method": (check(frozen_hessian.steps),),
    },
    limits=Limits(calls=10_000),
)
