from dataclasses import replace
from functools import partial

import numpy as np

from reference.cases import Callback, Case, Family, Numbers
from reference.checks import check
from reference.checks.stochastic import progress, sgd
from reference.limits import Limits
from reference.problems.finite_sums import LOSSES, finite_sum
from reference.problems.nearby import free, steady
from reference.problems.smooth import direction
from reference.problems.streams import with_stream
from reference.task import Task
from reference.theory import Iterates, Theory


def _case(kind: str, rng: np.random.Generator, m: int, n: int, description: str = "") -> Case:
    problem = finite_sum(kind, free(rng), m, n)
    arguments = {
        "batch_grad": Callback(problem.batch_grad, (n,), indices_below=m),
        "m": m,
        "x0": problem.minimiser + direction(free(rng), n),
        # Each step removes about a tenth of the error.
        "alpha": round(rng.uniform(0.1, 0.14) * n / problem.loss.curvature, 2),
        "batch": int(rng.choice([4, 6, 8])),
        "steps": int(rng.integers(45, 60)),
    }
    case = Case(kind, arguments, Numbers((n,)), problem, problem.minimiser, description)
    return with_stream(case, rng)


def _draw(kind: str, batch: int, rng: np.random.Generator) -> Case:
    """Every variant has the same sizes of batch, on which the harm of a wrong scale depends."""
    case = _case(kind, rng, m=int(rng.choice([48, 72])), n=int(rng.integers(2, 5)))
    return replace(case, arguments={**case.arguments, "batch": batch})


def _public(kind: str, seed: int, term: str, n: int = 2) -> Case:
    return _case(kind, np.random.default_rng(seed), 48, n, f"fᵢ = {term}")


TASK = Task(
    package=__package__,
    title="Stochastic gradient descent",
    position=37,
    public=(
        _public("least squares", 1, "(aᵢ·x)²/2 − bᵢ aᵢ·x"),
        _public("logistic regression", 2, "log(1 + exp(aᵢ·x)) − bᵢ aᵢ·x"),
        _public("Poisson regression", 3, "exp(aᵢ·x) − bᵢ aᵢ·x", n=3),
    ),
    hidden=steady(
        [
            Family(partial(_draw, "least squares", 6)),
            *(Family(partial(_draw, kind, batch)) for kind in LOSSES for batch in (4, 6, 8)),
        ]
    ),
    theory=Theory(Iterates.BATCHES),
    criteria={
        "accuracy": (check(progress.gap_closed),),
        "evaluations": (check(progress.count), check(progress.repeats)),
        "method": (check(progress.from_x0), check(sgd.update), check(sgd.batches)),
    },
    limits=Limits(calls=2_000),
)
