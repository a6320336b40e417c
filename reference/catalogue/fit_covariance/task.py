from functools import partial

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case, Family, Numbers
from reference.catalogue.fit_covariance.mistakes import MISTAKES, TOLERANCE, explain
from reference.catalogue.fit_covariance.solver import fit_covariance
from reference.checks import answer, check
from reference.problems.fits import CURVES, Fit, callbacks, curve, fit, random_curve
from reference.task import Task
from reference.text import say

WRONG = say("The matrix is wrong.")
DESIGN = np.array([[1.0, 0.0], [1.0, 1.0], [1.0, 2.0], [1.0, 3.0]])
LINE = fit(lambda x: DESIGN @ x - np.array([1, 3, 2, 5]), lambda x: DESIGN, np.array([1.1, 1.1]))
# The last column is orthogonal to the others, so a pivot that is chosen wrongly is zero.
BENT = np.array([[1.0, t, (t - 2) ** 2 - 2] for t in range(5)])
PARABOLA = fit(
    lambda x: BENT @ x - np.array([1, 3, 2, 5, 4]), lambda x: BENT, np.array([1.4, 0.8, -1 / 7])
)
DECAY = curve("decay", np.array([3.0, 1.0]), np.array([0.1, -0.1] * 4 + [0.1]))
PEAK = curve("peak", np.array([3.0, 1.0, 1.5]), np.array([0.1, -0.1] * 4 + [0.1]))


def _case(kind: str, problem: Fit, description: str = "") -> Case:
    x = problem.minimiser
    expected = fit_covariance(problem.residual, problem.jac, x)
    arguments = {**callbacks(problem), "x": x}
    return Case(kind, arguments, Numbers(expected.shape), problem, expected, description)


def _draw(kind: str, rng: np.random.Generator) -> Case:
    return _case(kind, random_curve(rng, kind, rng.uniform(0.02, 0.1)))


def _distance(answer: Matrix, right: Matrix) -> float:
    """Relative however small the entries are, and covariances are small."""
    return float(np.linalg.norm(answer - right) / np.linalg.norm(right))


TASK = Task(
    package=__package__,
    title="Covariance of a fit",
    position=30,
    public=(
        _case("line", LINE, "y = x₁ + x₂t, (t, y) = (0, 1), (1, 3), (2, 2), (3, 5)"),
        _case("decay", DECAY, "y = x₁·exp(−x₂t), t = 0, 0.5, …, 4"),
        _case("peak", PEAK, "y = x₁·exp(−x₂(t − x₃)²/2), t = 0, 0.5, …, 4"),
        _case(
            "parabola",
            PARABOLA,
            "y = x₁ + x₂t + x₃(t² − 4t + 2), (t, y) = (0, 1), (1, 3), (2, 2), (3, 5), (4, 4)",
        ),
    ),
    hidden=tuple(Family(partial(_draw, kind), 4) for kind in CURVES),
    criteria={
        "accuracy": (
            check(
                answer.right,
                text=WRONG,
                tolerance=TOLERANCE,
                distance=_distance,
                mistakes=MISTAKES,
                explain=explain,
            ),
        )
    },
)
