import numpy as np

from reference.arrays import Matrix
from reference.cases import Case
from reference.limits import Limits
from reference.problems import badly_scaled, lectures
from reference.problems.smooth import quadratic, smooth_case
from reference.task import Mistake, Task, check
from reference.text import say

# Honest runs keep over 0.98 of their steps; the rule of rays can misread a few.
SHARE = 0.9


def diagonals(case: Case, points: Matrix) -> Matrix:
    return np.array([np.diag(case.problem.hess(x)) for x in points])


def ratio(case: Case) -> float:
    """The rate of the unit step; a search is no slower."""
    scales = np.sqrt(np.diag(case.problem.curvature))
    return float(
        np.abs(1 - np.linalg.eigvalsh(case.problem.curvature / np.outer(scales, scales))).max()
    )


FORMULAS = (
    lambda case, points, gradients: -gradients / diagonals(case, points),
    lambda case, points, gradients: -gradients / diagonals(case, points[:1]),
)
MISTAKES = (
    Mistake(
        "wrong-scaling",
        say(
            "Your direction has the scale of each variable in it once. "
            "Follow the change of variables into the gradient and back."
        ),
        lambda case, points, gradients: -gradients / np.sqrt(diagonals(case, points)),
    ),
    Mistake(
        "wrong-scaling",
        say("Your direction stretches the steep axes further. The scaling must even them out."),
        lambda case, points, gradients: -gradients * diagonals(case, points),
    ),
)


TASK = Task(
    package=__package__,
    title="Scaled gradient descent",
    position=13,
    public=(
        lectures.lab_case((0, 0), eps=1e-2),
        smooth_case(
            "badly scaled quadratic",
            quadratic(np.array([[2.0, 10.0], [10.0, 200.0]]), np.zeros(2)),
            (3, 0.2),
            "f = x₁² + 10x₁x₂ + 100x₂²",
            eps=1e-3,
        ),
    ),
    hidden=badly_scaled.families(eps=1e-3),
    criteria={
        "accuracy": (check("gradient_accuracy.small_gradient"),),
        "evaluations": (
            check("descent_cost.iterations", path="rays", factor=1.5, spare=5, q=ratio),
            check("descent_cost.calls_per_iteration", path="rays"),
            check("descent_cost.repeats"),
        ),
        "convergence": (check("descent_rate.linear", path="rays", q=ratio, slack=0.1),),
        "method": (
            check(
                "recurrence.replay",
                path="rays",
                formulas=FORMULAS,
                any_length=True,
                share=SHARE,
                mistakes=MISTAKES,
                advice=say("Scale the antigradient by the Hessian's diagonal alone."),
            ),
        ),
    },
    limits=Limits(calls=10_000),
)
