"""What the calls of a search on an interval show, whatever the method."""

import bisect
import math
from collections.abc import Iterable
from typing import NamedTuple

from reference.evidence.trial import Trial, per_trial

# The same point computed by two formulas differs by a few roundings of the interval's ends.
SAME_POINT_ULPS = 8


class Probe(NamedTuple):
    x: float
    value: float


def all_probes(trial: Trial) -> list[Probe]:
    if "probes" not in trial.derived:
        calls = [Probe(float(call.point), float(call.value)) for call in trial.log.calls]
        trial.derived["probes"] = [
            probe for probe in calls if math.isfinite(probe.x) and not math.isnan(probe.value)
        ]
    return list(trial.derived["probes"])


def rounding(trial: Trial) -> float:
    return SAME_POINT_ULPS * math.ulp(max(abs(trial.case.problem.a), abs(trial.case.problem.b)))


def new_probes(trial: Trial, near: float = 0.0) -> list[Probe]:
    """Without calls at a known point, or nearer to one than `near` times the move just made."""
    key = ("new probes", near)
    if key not in trial.derived:
        seen: list[float] = []
        kept, previous, noise, least = [], None, rounding(trial), 0.0
        for probe in all_probes(trial):
            reach = max(
                least, noise + (0.0 if previous is None else near * abs(probe.x - previous))
            )
            place = bisect.bisect_left(seen, probe.x - reach)
            if place == len(seen) or seen[place] > probe.x + reach:
                seen.insert(place, probe.x)
                kept.append(probe)
                least = 0.0
            else:
                # The move from one repeat to the next is no measure of the search's scale.
                least = reach
            previous = probe.x
        trial.derived[key] = kept
    probes: list[Probe] = trial.derived[key]
    return probes


def bracket_lengths(trial: Trial, probes: Iterable[Probe]) -> list[float]:
    return [right - left for left, right in brackets(trial, probes)]


def brackets(trial: Trial, probes: Iterable[Probe]) -> list[tuple[float, float]]:
    """After each probe, the interval to which the values so far confine x*."""
    left, right = trial.case.problem.a, trial.case.problem.b
    best: Probe | None = None
    intervals = []
    for probe in probes:
        if left <= probe.x <= right:
            if best is None:
                best = probe
            else:
                best, worse = (probe, best) if probe.value < best.value else (best, probe)
                if worse.value > best.value:
                    left, right = (worse.x, right) if worse.x < best.x else (left, worse.x)
        intervals.append((left, right))
    return intervals


@per_trial
def last_bracket(trial: Trial) -> tuple[float, float] | None:
    """What the values leave in the end; None for a run without a probe."""
    return next(reversed(brackets(trial, new_probes(trial))), None)


def proven_length(trial: Trial) -> float:
    left, right = last_bracket(trial) or (trial.case.problem.a, trial.case.problem.b)
    return float(right - left)


def misses(trial: Trial) -> bool:
    return not (trial.answered and abs(trial.answer - trial.case.problem.minimiser) <= trial.eps)


def step_of(trial: Trial, probe: Probe) -> int:
    """A new probe's row in the case's trace."""
    if "steps" not in trial.derived:
        trial.derived["steps"] = {each: k for k, each in enumerate(new_probes(trial), 1)}
    return int(trial.derived["steps"][probe])


def call_of(trial: Trial, probe: Probe) -> int:
    """The index in the log of the first call at a probe."""
    if "first calls" not in trial.derived:
        calls = reversed(list(enumerate(trial.log.calls)))
        trial.derived["first calls"] = {float(call.point): index for index, call in calls}
    return int(trial.derived["first calls"][probe.x])


def nearest_probe(trial: Trial, x: float) -> Probe | None:
    """For the checks of tasks outside the catalogue."""
    if "sorted probes" not in trial.derived:
        trial.derived["sorted probes"] = sorted(new_probes(trial))
    probes: list[Probe] = trial.derived["sorted probes"]
    place = bisect.bisect_left(probes, (x,))
    return min(probes[max(place - 1, 0) : place + 1], key=lambda p: abs(p.x - x), default=None)
