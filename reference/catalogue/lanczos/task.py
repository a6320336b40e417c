from functools import partial

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Callback, Case, Family, Numbers
from reference.checks import answer, check
from reference.checks.conjugate import cost, krylov, slips
from reference.limits import Limits
from reference.methods.krylov import lanczos_vectors
from reference.problems import lectures, spectra
from reference.problems.smooth import direction
from reference.task import Mistake, Task
from reference.text import say

INACCURATE = say("The answer is not the k Ritz values.")
DIAGONAL = say("Your values equal the diagonal entries of T: the β's have no effect on them.")
UNNORMALISED = say(
    "Your first vector is v0 as it was given. The formulas are those for a vector of unit length."
)
TWO_TERMS = say("Each new vector is orthogonal to the last one, but not to the one before it.")
ADVICE = say("The method needs one product a step.")


def _case(kind: str, a: Matrix, v0: Vector, k: int, description: str = "") -> Case:
    basis = lanczos_vectors(a, v0 / np.linalg.norm(v0), k)
    arguments = {"matvec": Callback(a.dot, v0.shape), "v0": v0, "k": k}
    ritz = np.linalg.eigvalsh(basis @ a @ basis.T)
    return Case(kind, arguments, Numbers((k,)), a, ritz, description)


def _draw(kind: str, rng: np.random.Generator) -> Case:
    if kind in spectra.DEFINITE:
        a = spectra.DEFINITE[kind](rng)
    else:
        halves = rng.normal(size=(n := int(rng.integers(15, 31)), n))
        a = halves + halves.T
    return _case(kind, a, rng.uniform(2, 4) * direction(rng, len(a)), int(rng.integers(4, 7)))


def _vectors(case: Case, *, normalised: bool = True, three_terms: bool = True) -> Matrix:
    v0 = case.arguments["v0"]
    first = v0 / np.linalg.norm(v0) if normalised else v0
    return lanczos_vectors(case.problem, first, case.arguments["k"], three_terms=three_terms)


def _diagonal(case: Case) -> Vector:
    basis = _vectors(case)
    return np.diag(basis @ case.problem @ basis.T)


def _distance(answer: Vector, right: Vector) -> float:
    return float(np.linalg.norm(np.sort(answer) - np.sort(right)) / np.linalg.norm(right))


def _allowed(case: Case) -> int:
    return int(case.arguments["k"]) + 1


TASK = Task(
    package=__package__,
    title="Lanczos method",
    position=20,
    public=(
        _case(
            "whole space",
            lectures.LAB_QUADRATIC.curvature,
            np.array([2.0, 1.0]),
            2,
            "A = [[14, 4], [4, 4]]",
        ),
        _case(
            "tridiagonal",
            spectra.second_differences(8),
            np.arange(1.0, 9.0),
            4,
            "A = tridiag(−1, 2, −1)",
        ),
    ),
    hidden=tuple(Family(partial(_draw, kind), 3) for kind in (*spectra.DEFINITE, "indefinite")),
    criteria={
        "accuracy": (
            check(
                answer.right,
                text=INACCURATE,
                tolerance=1e-6,
                distance=_distance,
                mistakes=(Mistake("diagonal-only", DIAGONAL, _diagonal),),
                # The products tell more of a wrong answer than its entries do.
                explain=lambda missed: None,
            ),
        ),
        "evaluations": (check(cost.calls, oracle="matvec", allowed=_allowed, advice=ADVICE),),
        "method": (
            check(
                krylov.products,
                expected=_vectors,
                name=say("the Lanczos vectors"),
                mistakes=(
                    Mistake(
                        "unnormalised-start", UNNORMALISED, partial(_vectors, normalised=False)
                    ),
                    Mistake("last-direction-only", TWO_TERMS, partial(_vectors, three_terms=False)),
                ),
                slips=(slips.columns, slips.powers, slips.lanczos_coefficients),
            ),
        ),
    },
    limits=Limits(calls=500),
    forbidden_imports=spectra.READY_KRYLOV_SOLVERS,
)
