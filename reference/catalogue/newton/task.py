import numpy as np

from reference.checks import check
from reference.checks.descent import accuracy, cost
from reference.checks.second_order import effort, newton
from reference.evidence.iterates.hessians import newton_iterates
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.problems.nearby import steady
from reference.problems.nonconvex import moved
from reference.problems.smooth import smooth_case
from reference.task import Task
from reference.theory import Theory

SHIFTED = moved(lectures.EXPONENTIAL, np.eye(2), np.array([-1.0, -0.5]))
SHIFTED_FORMULA = "f = exp(u + v) − (u + v) + u² + 2v² − 1, u = x₁ + 1, v = x₂ + 0.5"

TASK = Task(
    package=__package__,
    title="Newton's method",
    position=21,
    public=(
        lectures.lab_case((0, 0), eps=1e-5),
        lectures.lab_case((10, 5), eps=1e-5),
        lectures.exponential_case((1.5, 0.5), eps=1e-8),
        # The sixth full step is 0.75·eps long and its gradient 4.6·eps, so code that stops on the
        # step does so here, and its answer shows what it does with that step.
        lectures.ring_case((2, -1, 0.5), eps=2.5e-7),
        # From the origin, a test of the point in place of the step or the gradient passes at once.
        smooth_case("exponential", SHIFTED, (0, 0), SHIFTED_FORMULA, eps=1e-8),
    ),
    hidden=steady(
        Bowls(eps=1e-8, condition=(5, 30), bend=1.5).families(quadratics=1, of_each_other=4)
    ),
    theory=Theory(newton_iterates, order=2.0),
    criteria={
        "accuracy": (check(accuracy.small_gradient, or_newton_step=True),),
        "evaluations": (
            # Spare steps: one for stopping on the step, three for a coarse line search.
            check(cost.iterations, factor=1.0, spare=4),
            check(cost.calls_per_iteration),
            check(cost.repeats),
            check(effort.stops),
        ),
        "convergence": (check(newton.order_two),),
        "method": (check(newton.directions),),
    },
    limits=Limits(calls=10_000),
)
