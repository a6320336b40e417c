"""Fibonacci search: its points are nodes of one grid of F_N cells.

Golden section runs ever closer beside it towards the start, so only the last steps tell the two
apart. On an interval of F_k cells, one of golden section's points is at least τ^(k−2)/(2√5) of a
cell away from its node.
"""

import math
from functools import cache

from reference.evidence.interval.probes import nearest_probe, new_probes
from reference.evidence.interval.shrinking import steps_to_eps
from reference.evidence.trial import Trial
from reference.methods.golden import GOLDEN

# A search must be followed down to an interval of F_8 = 34 cells or fewer, so that one which
# stops on the length of the interval still passes.
LAST_INDEX = 8
# N is looked for this near to what eps asks for, and to the number of points.
NEAR = 4
# Beyond F_60 cells the nodes are closer than rounding.
LARGEST_N = 60


@cache
def fibonacci_number(k: int) -> int:
    return 1 if k < 2 else fibonacci_number(k - 1) + fibonacci_number(k - 2)


def _tolerance(k: int) -> float:
    """In cells: half of golden section's distance."""
    return GOLDEN ** (k - 2) / (4 * math.sqrt(5))


def planned_index(trial: Trial, sign: int = 1) -> int | None:
    """The N whose search the log holds."""
    centres = (len(new_probes(trial)) + 1, steps_to_eps(trial, GOLDEN) + 1)
    offsets = sorted(range(-NEAR, NEAR + 1), key=abs)
    candidates = dict.fromkeys(centre + offset for offset in offsets for centre in centres)
    return next((n for n in candidates if 4 < n <= LARGEST_N and _follows(trial, n, sign)), None)


def _follows(trial: Trial, n: int, sign: int) -> bool:
    problem = trial.case.problem
    cell, left, worst = (problem.b - problem.a) / fibonacci_number(n), 0, 0.0
    for k in range(n, 2, -1):
        values = []
        for node in (left + fibonacci_number(k - 2), left + fibonacci_number(k - 1)):
            probe = nearest_probe(trial, problem.a + node * cell)
            if probe is None:
                return False
            worst = max(worst, abs((probe.x - problem.a) / cell - node))
            values.append(sign * probe.value)
        if worst > _tolerance(3):
            return False
        if k <= min(LAST_INDEX, n - 2) and worst <= _tolerance(k):
            return True
        if values[0] > values[1]:
            left += fibonacci_number(k - 2)
    return False
