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


def _with_cells(case: Case, n: int) -> Case:
    return replace(case, arguments={**case.arguments, "n": n})


def _draw(family: Family, rng: np.random.Generator) -> Case:
    case = family.draw(rng)
    # Every variant has both fine and coarse grids: waste shows only on the fine ones.
    fewest, most = (10, 16) if case.kind in ("smooth", "kinked") else (4, 9)
    return _with_cells(case, int(rng.integers(fewest, most, endpoint=True)))


TASK = Task(
    package=__package__,
    title="Uniform search",
    position=1,
    public=tuple(map(_with_cells, INTERVAL_CASES, (10, 5, 4))),
    hidden=tuple(Family(partial(_draw, each), each.count) for each in unimodal_families(FINEST)),
    criteria={
        "accuracy": (check(accuracy.within_eps),),
        "evaluations": (check(grids.calls),),
        "convergence": (check(grids.contraction),),
        "method": (check(grids.refined), check(method.inside)),
    },
    limits=Limits(calls=1_000),
)
