from functools import partial
from typing import Any

import numpy as np

from reference.arrays import Matrix
from reference.cases import Callback, Case, Family
from reference.checks import budget, check
from reference.checks.conjugate.krylov import cg_steps, products
from reference.checks.descent import accuracy
from reference.limits import Limits
from reference.methods import krylov
from reference.problems import lectures, spectra
from reference.problems.smooth import Smooth, quadratic, smooth_case
from reference.task import Mistake, Task
from reference.text import say

ADVICE = say("One product a step is enough: keep it, and update the residual with it.")


def _case(kind: str, problem: Smooth, x0: Any, description: str = "") -> Case:
    a = problem.curvature
    matvec = Callback(a.dot, (len(a),))
    return smooth_case(
        kind, problem, x0, description, matvec=matvec, b=a @ problem.minimiser, eps=1e-6
    )


def _draw(kind: str, rng: np.random.Generator) -> Case:
    a = spectra.DEFINITE[kind](rng)
    return _case(kind, quadratic(a, rng.uniform(-2, 2, len(a))), rng.uniform(-2, 2, len(a)))


def _allowed(case: Case) -> int:
    return spectra.distinct_eigenvalues(case.problem.curvature) + 4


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
    ),
    hidden=tuple(Family(partial(_draw, kind), 4) for kind in spectra.DEFINITE),
    criteria={
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (check(budget.calls, oracle="matvec", allowed=_allowed, advice=ADVICE),),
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
            ),
        ),
    },
    limits=Limits(calls=2_000),
    forbidden_imports=spectra.READY_KRYLOV_SOLVERS,
)
