from functools import partial

import numpy as np

from reference.cases import Family
from reference.checks import check
from reference.checks.descent import accuracy, cost
from reference.checks.second_order import effort, newton
from reference.evidence.iterates.hessians import newton_iterates
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.problems.flattening import hyperbolic, overshoot_case
from reference.problems.nearby import steady
from reference.problems.smooth import smooth_case
from reference.task import Task
from reference.theory import Theory

HYPERBOLIC = hyperbolic(np.diag([1.0, 2.0]), np.zeros(2), np.zeros(2))
HYPERBOLIC_FORMULA = "f = √(1 + x₁²) + √(1 + 4x₂²) − 2 + (x₁² + x₂²)/100"
COUPLED = hyperbolic(np.array([[1.0, 1, 0], [0, 1, -1], [0, 0, 2]]), np.zeros(3), np.zeros(3))
COUPLED_FORMULA = "f = Σ √(1 + uᵢ²) − 3 + ‖x‖²/100, u = (x₁ + x₂, x₂ − x₃, 2x₃)"
# The full step from here raises f by 3e-6 of its slope, which only a wrong Armijo test lets pass.
BARELY_UPHILL = (1.122229, 0.4)
# A gentle slope ends at a wall, so a Wolfe search meets steps too short as well as too long.
WALLED = hyperbolic(np.diag([6.0, 1.0]), np.array([4 / 3, 0.0]), np.zeros(2))
WALLED_FORMULA = "f = √(1 + (6x₁ + 4/3)²) − 4.8x₁ + √(1 + x₂²) − 8/3 + (x₁² + x₂²)/100"

TASK = Task(
    package=__package__,
    title="Damped Newton method",
    position=22,
    public=(
        lectures.lab_case((10, 5), eps=1e-5),
        smooth_case("hyperbolic", HYPERBOLIC, (3, 1.2), HYPERBOLIC_FORMULA, eps=1e-8),
        smooth_case("hyperbolic", COUPLED, (2, 1, -1.2), COUPLED_FORMULA, eps=1e-8),
        # After halving, the last Newton step is 0.75·eps long and its gradient 3·eps.
        smooth_case("hyperbolic", HYPERBOLIC, BARELY_UPHILL, HYPERBOLIC_FORMULA, eps=2e-8),
        smooth_case("hyperbolic", WALLED, (4.4, 0.5), WALLED_FORMULA, eps=1e-8),
    ),
    hidden=steady(
        (
            Family(partial(overshoot_case, eps=1e-8, spare_rows=0), 4),
            Family(partial(overshoot_case, eps=1e-8, spare_rows=3), 4),
            *Bowls(eps=1e-8, condition=(5, 30), bend=1.5).families(quadratics=0, of_each_other=1),
        )
    ),
    theory=Theory(newton_iterates, order=2.0),
    criteria={
        "accuracy": (check(accuracy.small_gradient, or_newton_step=True),),
        "evaluations": (
            # Far from the minimiser the count depends on the search's constants, and on luck.
            check(cost.iterations, factor=2.0, spare=12),
            check(cost.calls_per_iteration),
            check(cost.repeats),
            check(effort.stops),
        ),
        "convergence": (check(newton.order_two),),
        "method": (check(newton.damped),),
    },
    limits=Limits(calls=10_000),
)
