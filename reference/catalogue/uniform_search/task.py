import math
from dataclasses import replace
from functools import partial

import numpy as np

from reference.cases import Case, Family
from reference.checks import check
from reference.checks.interval import accuracy, grids, method
from reference.limits import Limits
from reference.problems.lectures import INTERVAL_CASES
from reference.problems.unimodal import unimodal_families
from reference.task import Task

# A grid spends about three times the calls of golden section on each digit, so eps is coarser.
FINEST = 1e-5
# One for each hidden case. Both fine and coarse grids are needed: waste shows only on fine ones.
# In this order a search that keeps one cell loses x* in the first rounds, which no seed changes.
CELLS = (10, 5, 8, 14, 13, 11, 9, 4, 6, 7, 16, 15)
# With these n one round leaves an interval of this many eps, at which a lax test stops.
JUST_SHORT_CELLS, JUST_SHORT = (4, 7), 2.4


def _with_cells(case: Case, n: int) -> Case:
    return replace(case, arguments={**case.arguments, "n": n})


def _draw(family: Family, n: int, rng: np.random.Generator) -> Case:
    case = family.draw(rng)
    if n in JUST_SHORT_CELLS:
        length = case.problem.b - case.problem.a
        rounds = math.floor(math.log(JUST_SHORT * case.arguments["eps"] / length, 2 / n))
        eps = float(f"{length * (2 / n) ** rounds / JUST_SHORT:.2e}")
        case = replace(case, arguments={**case.arguments, "eps": eps})
    return _with_cells(case, n)


TASK = Task(
    package=__package__,
    title="Uniform search",
    position=1,
    public=tuple(map(_with_cells, INTERVAL_CASES, (10, 5, 4))),
    hidden=tuple(
        Family(partial(_draw, each, n))
        for each, n in zip(unimodal_families(FINEST), CELLS, strict=True)
    ),
    criteria={
        "accuracy": (check(accuracy.within_eps),),
        "evaluations": (check(grids.calls),),
        "convergence": (check(grids.contraction),),
        "method": (check(grids.refined), check(method.inside)),
    },
    limits=Limits(calls=1_000),
)
