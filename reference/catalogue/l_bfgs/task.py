import math

import numpy as np

from reference.cases import Case
from reference.catalogue.shared.secant_tasks import SHALLOW
from reference.catalogue.shared.springs import springs_case
from reference.checks import check
from reference.checks.descent import accuracy, cost
from reference.checks.large_scale import memory, pace
from reference.checks.second_order import effort
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.problems.nearby import steady
from reference.problems.smooth import quadratic, smooth_case
from reference.task import Task
from reference.theory import Iterates, Theory


def ratio(case: Case) -> float:
    """That of conjugate gradients, whose steps the method makes on a quadratic if its searches
    are exact."""
    least, greatest = case.problem.spectrum
    root = math.sqrt(greatest / least)
    return (root - 1) / (root + 1)


def _weak_first_pair(x0: tuple[float, ...], m: int) -> Case:
    """The first pair has about a tenth of the curvature that the first matrix expects, so Powell's
    rule damps it. In the plane γ would hide how."""
    problem = quadratic(np.diag([0.1, 0.2, 0.5, 0.8]), np.zeros(4))
    formula = "f = 0.05x₁² + 0.1x₂² + 0.25x₃² + 0.4x₄²"
    return smooth_case("quadratic", problem, x0, formula, eps=1e-3, m=m)


# At least m + 3 variables, so that a restart every n steps leaves the memory time to turn over.
# Few quadratics: on those, every memory takes the same steps after exact searches.
_HIDDEN = Bowls(
    eps=1e-4,
    dimensions=(8, 10),
    least_curvature=(1.0, 1.5),
    condition=(20, 30),
    distance=(1.0, 1.5),
    arguments=lambda problem, rng: {"m": int(rng.integers(2, 5, endpoint=True))},
).families(1, of_each_other=3)

TASK = Task(
    package=__package__,
    title="L-BFGS",
    position=49,
    # A departure is shown on the first case that has one, and in the plane γ can hide it.
    public=(
        springs_case((2, 0, 1.5, 0.5, 1.2, 0.8), eps=1e-4, m=3),
        lectures.ring_case((0.7, -0.3, 0.2), eps=1e-5, m=2),
        lectures.lab_case((0, 0), eps=1e-3, m=2),
        _weak_first_pair((20, 2, 0.5, 0.2), m=3),
        _weak_first_pair((-15, 1, 0.3, -0.3), m=4),
        # A first step of −g, or of length 1, is far too short, so a Wolfe search must widen.
        smooth_case("quadratic", SHALLOW, (20, 2), "f = x₁²/25 + x₂²/20", eps=1e-3, m=2),
    ),
    hidden=steady(_HIDDEN),
    theory=Theory(Iterates.RAYS, ratio=ratio),
    criteria={
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (
            check(cost.iterations, factor=3, spare=10),
            check(cost.calls_per_iteration),
            check(cost.repeats, oracles=("grad",)),
            check(effort.stops, also=("grad",)),
        ),
        "convergence": (check(pace.linear),),
        "method": (check(memory.limited),),
    },
    limits=Limits(calls=10_000),
)
