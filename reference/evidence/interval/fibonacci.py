"""Fibonacci search: each step divides an interval of F_k cells at two of its nodes.

Golden section runs ever closer beside it towards the start, so the last steps tell the two apart
best. On an interval of F_k cells, golden section's points are at least τ^(k−2)/(2√5) of a cell
away from the nodes.
"""

import math
from collections.abc import Sequence
from functools import cache

from reference.evidence.interval.probes import Probe, rounding
from reference.evidence.interval.replays import Sections, replay_of
from reference.evidence.interval.walk import Part, Replay, walk
from reference.evidence.trial import Trial, per_trial
from reference.methods.golden import GOLDEN

# Any one step on an interval of F_8 = 34 cells or fewer tells the method; failing that, the last.
LAST_INDEX = 8
# N is looked for this near to the number of points.
NEAR = 4
# Beyond F_72 cells the nodes are closer than rounding.
LARGEST_N = 72
# In roundings. Nearer than this, the places that two values of N give are not told apart.
CLEAR_GAP = 1000
# The first pair and this many new points show a count that lags or skips.
LAGGING_STEPS = 3
# In cells. The method's own new point is a whole cell from the kept one.
BESIDE = 0.2


@cache
def fibonacci_number(k: int) -> int:
    return 1 if k < 2 else fibonacci_number(k - 1) + fibonacci_number(k - 2)


def least_index(length: float, eps: float) -> int:
    return next((n for n in range(3, LARGEST_N) if length <= eps * fibonacci_number(n)), LARGEST_N)


def _tolerance(k: int) -> float:
    """In cells: half of golden section's distance."""
    return GOLDEN ** (k - 2) / (4 * math.sqrt(5))


class Plan(Sections):
    mirrors = False

    def __init__(self, n: int) -> None:
        self.n = n

    def cell(self, part: Part, step: int) -> float:
        return part.length / fibonacci_number(self.n - step)

    def places(self, part: Part, step: int) -> list[float]:
        k, cell = self.n - step, self.cell(part, step)
        return [part.low + fibonacci_number(i) * cell for i in (k - 2, k - 1)] if k > 2 else []

    def tolerance(self, part: Part, step: int) -> float:
        return _tolerance(3) * self.cell(part, step)


@per_trial
def plan_of(trial: Trial) -> tuple[Replay, int | None]:
    """The search's replay with its N, or the likeliest replay where no N fits."""
    # It finds the leg of a search that is begun anew, and whether N can matter at all.
    golden = replay_of(trial, "golden")
    probes, start = golden.probes, golden.parts[0]
    sizes = [_by_first_point(trial, probes, start) or least_index(start.length, trial.eps)]
    if golden.arrived or len(probes) <= golden.end + LAST_INDEX:
        offsets = sorted(range(-NEAR, NEAR + 1), key=abs)
        sizes += [n for i in offsets if 4 < (n := len(golden.stages) + 2 + i) <= LARGEST_N]
    replays = ((walk(Plan(n), probes, start, trial.eps), n) for n in sizes)
    fitting = next((each for each in replays if _fits(trial, *each)), None)
    return fitting or (walk(Plan(sizes[0]), probes, start, trial.eps), None)


def planned_index(trial: Trial) -> int | None:
    """The N whose search the log holds."""
    return plan_of(trial)[1]


def first_index(trial: Trial) -> int | None:
    """The N that the first point alone shows."""
    replay = plan_of(trial)[0]
    return _by_first_point(trial, replay.probes, replay.parts[0])


def lagging_point(trial: Trial) -> tuple[Probe, float] | None:
    """The third point and the method's place for it, if the first pair is that of N and the next
    points are those of N + 1 or N − 1, all to rounding. A mirrored point, a δ or a rounded ratio
    moves points off their nodes too, but not onto these places."""
    (replay, n), first, noise = plan_of(trial), first_index(trial), rounding(trial)
    stages = replay.stages[: LAGGING_STEPS + 1]
    if not first or n not in (first - 1, first + 1) or len(stages) <= LAGGING_STEPS:
        return None
    own, second = Plan(first), stages[1]
    pair = zip(stages[0].points, own.places(stages[0].part, 0), strict=True)
    later = [(p, x) for each in stages[1:] for p, x in each.found.items() if p != each.part.kept]
    if any(abs(probe.x - x) > noise for probe, x in (*pair, *later)):
        return None
    probe = later[0][0]
    due = min(own.places(second.part, 1), key=lambda x: abs(x - probe.x))
    return (probe, due) if abs(probe.x - due) > CLEAR_GAP * noise else None


def early_delta(trial: Trial) -> Probe | None:
    """A call right beside the kept point where the plan has a step left, on an interval that is
    too long for any stopping test."""
    replay, n = plan_of(trial)
    part, rest = replay.last, replay.probes[replay.end :]
    if not (n and part.kept and rest and replay.next_places and part.length > 2 * trial.eps):
        return None
    near = abs(rest[0].x - part.kept.x) < BESIDE * Plan(n).cell(part, len(replay.stages))
    return rest[0] if near and rest[0].x != trial.answer else None


def _by_first_point(trial: Trial, probes: Sequence[Probe], start: Part) -> int | None:
    """It tells N while F_N is under about a million."""
    noise = rounding(trial)
    sizes = [
        n
        for n in range(3 if len(probes) <= NEAR + 1 else 5, LARGEST_N)
        for probe in probes[:1]
        if any(abs(probe.x - x) <= noise for x in Plan(n).places(start, 0))
    ]
    return sizes[0] if sizes and sizes[-1] < LARGEST_N - 1 else None


def _fits(trial: Trial, replay: Replay, n: int) -> bool:
    worst, last = 0.0, n + 1 - len(replay.stages)
    for step, stage in enumerate(replay.stages):
        k, cell = n - step, Plan(n).cell(stage.part, step)
        worst = max(worst, *(abs(probe.x - x) / cell for probe, x in stage.found.items()))
        telling = k <= LAST_INDEX or (k == last and _tolerance(k) * cell > rounding(trial))
        if telling and k <= max(n - 2, 3) and worst <= _tolerance(k):
            return True
    return False
