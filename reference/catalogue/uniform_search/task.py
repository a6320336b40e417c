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
CELLS = (16, 11, 14, 13, 10, 15, 4, 7, 9, 6, 5, 8)


def _with_cells(case: Case, n: int) -> Case:
    return replace(case, arguments={**case.arguments, "n": n})


def _draw(family: Family, n: int, rng: np.random.Generator) -> Case:
    return _with_cells(family.draw(rng), n)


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
