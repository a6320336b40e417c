import numpy as np

from reference.arrays import Matrix
from reference.cases import Case
from reference.catalogue.shared.gradient_tasks import by_direction
from reference.limits import Limits
from reference.problems import badly_scaled, lectures
from reference.problems.nearby import steady
from reference.problems.smooth import quadratic, smooth_case
from reference.task import Mistake, Task
from reference.text import say
from reference.theory import Iterates, Theory

ADVICE = say(
    "Each step goes from the current point along the antigradient scaled by the Hessian's diagonal."
)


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
            "Your directions divide the antigradient by the square roots of the Hessian's "
            "diagonal, so they undo only half of the scaling."
        ),
        lambda case, points, gradients: -gradients / np.sqrt(diagonals(case, points)),
    ),
    Mistake(
        "wrong-scaling",
        say(
            "Your directions are the antigradient times the Hessian's diagonal, which stretches "
            "the steep axes further."
        ),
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
        lectures.trough_case((3, -2, 1), eps=1e-3),
    ),
    hidden=steady(badly_scaled.families(eps=1e-3)),
    theory=Theory(Iterates.RAYS, ratio=ratio),
    criteria=by_direction(FORMULAS, MISTAKES, ADVICE, factor=1.5, slack=0.1),
    limits=Limits(calls=10_000),
)
