from functools import partial

import numpy as np

from reference.cases import Case, Family
from reference.checks import check
from reference.checks.descent import accuracy, cost
from reference.checks.second_order import effort, trust_region
from reference.evidence.iterates.refusals import accepted_points
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.problems.ledges import crest_case, ledge_case, sunken_ledge_case
from reference.problems.nearby import steady
from reference.problems.nonconvex import double_well, saddle_case, valley_case
from reference.problems.smooth import quadratic, rotation, smooth_case
from reference.task import Task
from reference.theory import Theory

ROSENBROCK = "f = (1 − x₁)² + 100(x₂ − x₁²)²"
WELLS = "f = (x₁² − 1)²/4 + x₂²"
TROUGH = quadratic(np.diag([0.02, 2.0]), np.zeros(2))
FAR = Bowls(eps=1e-7, condition=(10, 30), distance=(150, 200), bend=1.5)


def _nearly_round(rng: np.random.Generator) -> Case:
    """Each Cauchy step leaves 0.08 of the gradient, which a fixed tolerance of 0.1 lets pass."""
    axes, minimiser = rotation(rng, 2), rng.uniform(-1, 1, 2)
    curvatures = np.array([1.0, 1.175])
    problem = quadratic((axes * curvatures) @ axes.T, minimiser)
    x0 = minimiser + rng.uniform(1, 1.2) * axes @ (1 / curvatures)
    return smooth_case("quadratic", problem, x0, eps=1e-7)


TASK = Task(
    package=__package__,
    title="Trust-region method",
    position=27,
    public=(
        lectures.lab_case((10, 5), eps=1e-5),
        smooth_case("Rosenbrock", lectures.rosenbrock(), (-1.2, 1), ROSENBROCK, eps=1e-6),
        smooth_case("saddle", double_well(np.array([2.0]), 0.0), (0.1, 0.5), WELLS, eps=1e-7),
        lectures.ring_case((4, -2, 1), eps=1e-7),
        # First steps with ρ = 1, 0.24 and 0.19. A model with another quadratic term ranks the
        # last two the other way round, on either side of the usual thresholds.
        ledge_case(drop=0.02, width=0.002, lead=0.05, eps=1e-5),
        ledge_case(drop=0.85, width=0.005, lead=0.04, eps=1e-5),
        crest_case(eps=1e-5),
        # The Cauchy point is 0.77 away, so a usual first radius cuts the dogleg's second leg.
        smooth_case("quadratic", TROUGH, (27.5, 0.275), "f = x₁²/100 + x₂²", eps=1e-5),
    ),
    hidden=steady(
        (
            Family(partial(valley_case, eps=1e-7), 2),
            Family(partial(valley_case, eps=1e-7, shift=6.0), 2),
            Family(partial(saddle_case, eps=1e-7), 5),
            Family(partial(FAR.draw, "logistic regression")),
            Family(partial(sunken_ledge_case, eps=1e-5)),
            Family(_nearly_round),
        )
    ),
    theory=Theory(accepted_points),
    criteria={
        "accuracy": (check(accuracy.small_gradient), check(trust_region.not_a_saddle)),
        # A dogleg crosses a region of negative curvature by Cauchy steps, which are slow.
        "evaluations": (
            check(cost.iterations, factor=3.0, spare=40),
            check(effort.derivatives),
            check(effort.stops, also=("f",)),
        ),
        "convergence": (check(trust_region.rate),),
        "method": (check(trust_region.steps),),
    },
    limits=Limits(calls=5_000),
)
