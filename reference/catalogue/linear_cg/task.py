from functools import partial
from typing import Any

import numpy as np

from reference.arrays import Matrix
from reference.cases import Callback, Case, Family
from reference.checks import check
from reference.checks.conjugate import cost, slips
from reference.checks.conjugate.krylov import cg_steps, products
from reference.checks.descent import accuracy
from reference.limits import Limits
from reference.methods import krylov
from reference.problems import lectures, spectra
from reference.problems.nearby import steady
from reference.problems.smooth import Smooth, curvature_between, quadratic, smooth_case
from reference.task import Mistake, Task
from reference.text import say

ADVICE = say("The method needs one product a step.")
# Enough to stop at a tenth of eps, where the residual falls by degrees.
CAUTIOUS_STEPS = 2


def _case(kind: str, problem: Smooth, x0: Any, description: str = "") -> Case:
    a = problem.curvature
    matvec = Callback(a.dot, (len(a),))
    return smooth_case(
        kind, problem, x0, description, matvec=matvec, b=a @ problem.minimiser, eps=1e-6
    )


def _draw(kind: str, rng: np.random.Generator) -> Case:
    a = spectra.DEFINITE[kind](rng)
    return _case(kind, quadratic(a, rng.uniform(-2, 2, len(a))), rng.uniform(-2, 2, len(a)))


def _draw_large(rng: np.random.Generator) -> Case:
    """The residual falls by degrees and meets eps long before step n, so the stopping test shows.
    In the other kinds it drops to rounding in the last step, which any test notices."""
    n = int(rng.integers(26, 31))
    a = curvature_between(rng, n, 1.0, rng.uniform(2.5, 3.5))
    return _case(
        "large right-hand side", quadratic(a, rng.uniform(-5e3, 5e3, n)), rng.uniform(-2, 2, n)
    )


def _allowed(case: Case) -> int:
    steps = len(_directions(case)) + CAUTIOUS_STEPS
    return min(spectra.distinct_eigenvalues(case.problem.curvature), steps) + 4


def _directions(case: Case, beta: krylov.Beta = krylov.fletcher_reeves) -> Matrix:
    return krylov.cg_run(case, beta).directions


TASK = Task(
    package=__package__,
    title="Linear conjugate gradients",
    position=18,
    public=(
        _case("quadratic", lectures.LAB_QUADRATIC, (0, 0), lectures.LAB_FORMULA),
        _case(
            "tridiagonal",
            quadratic(spectra.second_differences(6), np.arange(1.0, 7.0)),
            np.ones(6),
            "A = tridiag(−1, 2, −1), b = (0, 0, 0, 0, 0, 7)",
        ),
        _case(
            "large right-hand side",
            quadratic(spectra.second_differences(30) + 2 * np.eye(30), 1e3 * np.arange(1.0, 31.0)),
            np.ones(30),
            "A = tridiag(−1, 4, −1), b = 1000·(2, 4, …, 58, 91)",
        ),
    ),
    hidden=steady(
        (
            *(Family(partial(_draw, kind), 3) for kind in spectra.DEFINITE),
            Family(_draw_large, 3),
        )
    ),
    criteria={
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (
            check(cost.calls, oracle="matvec", allowed=_allowed, advice=ADVICE),
            check(cost.steps_past_eps),
        ),
        "convergence": (check(cg_steps),),
        "method": (
            check(
                products,
                expected=_directions,
                name=say("the conjugate directions"),
                mistakes=(
                    Mistake(
                        "wrong-beta", krylov.UNSQUARED, partial(_directions, beta=krylov.unsquared)
                    ),
                    Mistake(
                        "wrong-beta", krylov.INVERTED, partial(_directions, beta=krylov.inverted)
                    ),
                ),
                slips=(slips.columns, slips.first_residual, slips.cg_coefficients),
            ),
        ),
    },
    limits=Limits(calls=2_000),
    forbidden_imports=spectra.READY_KRYLOV_SOLVERS,
)
