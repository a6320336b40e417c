from functools import partial

import numpy as np

from reference.cases import Case, Family
from reference.catalogue.shared.springs import springs_case
from reference.checks import check
from reference.checks.descent import accuracy, cost
from reference.checks.large_scale import forcing, truncated
from reference.checks.second_order import effort
from reference.evidence.large_scale.solves import newton_iterates
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.problems.flattening import hyperbolic
from reference.problems.nearby import steady
from reference.problems.nonconvex import double_well, moved
from reference.problems.smooth import direction, rotation, smooth_case
from reference.problems.spectra import READY_KRYLOV_SOLVERS
from reference.task import Task
from reference.theory import Theory

# Coarse enough that a safeguard such as pᵀHp < 1e-10 does not end the last solves.
EPS = 1e-5
WELL = double_well(np.array([2.0]), 0.2)
WELL_FORMULA = "f = w²/4 + (x₂ − 0.2w)², where w = x₁² − 1"
CONE = hyperbolic(np.diag([2.0, 3.0]), np.zeros(2), np.zeros(2))
CONE_FORMULA = "f = √(1 + 4x₁²) + √(1 + 9x₂²) + 0.01(x₁² + x₂²) − 2"


def _saddle(height: float, rng: np.random.Generator) -> Case:
    """On the floor of the well the curvature is negative along the gradient itself. At some
    height up its walls, only a later product of the solve shows that."""
    n, bend, first = 6, rng.uniform(0.1, 0.2), rng.uniform(0.25, 0.35)
    axes, origin = rotation(rng, n), rng.uniform(-1, 1, n)
    problem = moved(double_well(rng.uniform(1, 3, n - 1), bend), axes, origin)
    start = np.append(first, bend * (first**2 - 1) + height + rng.uniform(-0.01, 0.01, n - 1))
    return smooth_case("saddle", problem, origin + axes @ start, eps=EPS)


def _flattening(rng: np.random.Generator) -> Case:
    """So far out on every axis that the first full step raises f, however rough its solve is."""
    n = 6
    rows = rng.uniform(2, 4, (n, 1)) * rotation(rng, n)
    problem = hyperbolic(rows, rng.uniform(0.1, 0.3, n), rng.uniform(-2, 2, n))
    out = np.sign(direction(rng, n)) * rng.uniform(1.8, 2.4, n)
    return smooth_case(
        "hyperbolic", problem, problem.minimiser + np.linalg.solve(rows, out), eps=EPS
    )


_BOWLS = Bowls(eps=EPS, dimensions=(12, 16), condition=(20, 40)).families(1, of_each_other=2)
_SADDLES = [Family(partial(_saddle, height)) for height in (0.0, 0.0, 0.08)]

TASK = Task(
    package=__package__,
    title="Truncated Newton",
    position=50,
    public=(
        springs_case((2, 0, 1.5, 0.5, 1.2, 0.8), eps=EPS),
        lectures.lab_case((0, 0), eps=1e-3),
        smooth_case("saddle", WELL, (0.3, -0.18), WELL_FORMULA, eps=EPS),
        smooth_case("saddle", WELL, (0.3, -0.03), WELL_FORMULA, eps=EPS),
        smooth_case("hyperbolic", CONE, (1, 0.8), CONE_FORMULA, eps=EPS),
    ),
    hidden=steady((*_BOWLS, *_SADDLES, Family(_flattening, 2))),
    theory=Theory(newton_iterates),
    criteria={
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (
            check(cost.iterations, factor=2, spare=10),
            check(cost.calls_per_iteration),
            check(cost.repeats, oracles=("grad",)),
            check(forcing.products),
            check(effort.stops, also=("grad",)),
        ),
        "convergence": (check(forcing.superlinear),),
        "method": (check(truncated.inexact_newton),),
    },
    limits=Limits(calls=5_000),
    forbidden_imports=READY_KRYLOV_SOLVERS,
)
