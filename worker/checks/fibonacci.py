"""Fibonacci search: its points are nodes of one grid of F_N cells.

Golden section runs ever closer beside it towards the start, so only the last steps tell the two
apart. On an interval of F_k cells, one of golden section's points is at least τ^(k−2)/(2√5) of a
cell away from its node.
"""

import math
from collections.abc import Sequence
from functools import cache

from reference.methods.golden import GOLDEN
from reference.text import say
from worker.checks.interval_cost import steps_to_eps
from worker.checks.interval_method import FLAWED, most, telling_trials
from worker.checks.probes import nearest_probe, new_probes
from worker.checks.replays import recognise
from worker.checks.verdict import WRONG_METHOD, Verdict
from worker.trial import Trial

# A search must be followed down to an interval of F_8 = 34 cells or fewer, so that one which
# stops on the length of the interval still passes.
LAST_INDEX = 8
# N is looked for this near to what eps asks for, and to the number of points.
NEAR = 4
# Beyond F_60 cells the nodes are closer than rounding.
LARGEST_N = 60


@cache
def _number(k: int) -> int:
    return 1 if k < 2 else _number(k - 1) + _number(k - 2)


def _tolerance(k: int) -> float:
    """In cells: half of golden section's distance."""
    return GOLDEN ** (k - 2) / (4 * math.sqrt(5))


def spacing(trials: Sequence[Trial]) -> Verdict:
    verdict, telling = Verdict(), telling_trials(trials)
    planned = {trial: n for trial in telling if (n := _planned(trial))}
    if not telling or most(list(planned), telling):
        for trial, n in planned.items():
            _enough_points(verdict, trial, n)
    elif most([trial for trial in telling if _planned(trial, sign=-1)], telling):
        text = say(
            "Your search keeps the part with the greater value, so it climbs away from the "
            "minimum. Look at the comparison and at which end each branch moves."
        )
        verdict.fault(trials, 0.0, "comparison-reversed", text)
    elif most([trial for trial in telling if recognise(trial, "golden")], telling):
        text = say(
            "Your points divide the interval at about 0.618 to the end, as in golden section. "
            "The last steps of Fibonacci search divide it at 5/8, 3/5 and 2/3: look at how the "
            "index of the numbers changes."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    else:
        text = say(
            "In {missed} of {cases} cases the calls do not divide the interval in ratios of "
            "Fibonacci numbers. Look at where each new point is placed and which part is kept.",
            missed=len(telling) - len(planned),
            cases=len(telling),
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict


def _enough_points(verdict: Verdict, trial: Trial, n: int) -> None:
    problem = trial.case.problem
    times = (problem.b - problem.a) / _number(n) / trial.eps
    if times > 1 and trial.answered and abs(trial.answer - problem.minimiser) > trial.eps:
        text = say(
            "With your N, (b − a)/F_N is {times} times eps, so the search ends too soon. Look at "
            "how N is chosen: formula (4.24) of the notes gives too few points.",
            times=times,
        )
        verdict.fault(trial, FLAWED, "too-few-points", text)


def _planned(trial: Trial, sign: int = 1) -> int | None:
    """The N whose search the log holds."""
    centres = (len(new_probes(trial)) + 1, steps_to_eps(trial, GOLDEN) + 1)
    offsets = sorted(range(-NEAR, NEAR + 1), key=abs)
    candidates = dict.fromkeys(centre + offset for offset in offsets for centre in centres)
    return next((n for n in candidates if 4 < n <= LARGEST_N and _follows(trial, n, sign)), None)


def _follows(trial: Trial, n: int, sign: int) -> bool:
    problem = trial.case.problem
    cell, left, worst = (problem.b - problem.a) / _number(n), 0, 0.0
    for k in range(n, 2, -1):
        values = []
        for node in (left + _number(k - 2), left + _number(k - 1)):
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
            left += _number(k - 2)
    return False
