"""Where a search parts from its replay: at a point out of place, or by keeping the wrong part."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import NamedTuple

from reference.evidence.interval.probes import Probe, call_of, misses, new_probes, rounding, step_of
from reference.evidence.interval.walk import LEAST_LEG, NEAR_EPS, Found, Replay, Stage, look_up
from reference.evidence.trial import Trial

# To pick the best point at the end and to report its value.
FREE_REPEATS = 3


class Departure(NamedTuple):
    step: int
    call: int
    own: float
    missing: tuple[float, ...]
    """The method's points that are not evaluated. There are none where it has ended."""
    again: float | None = None
    """A known point that is asked for first, by code that had repeated none."""
    pair: tuple[float, ...] = ()
    """Both probes, where a step has two new ones."""

    @property
    def wanted(self) -> float | None:
        return min(self.missing, key=lambda x: abs(x - self.own), default=None)


def next_point(trial: Trial, replay: Replay) -> Departure | None:
    """What the calls do where the replay ends, if they do more than wind up."""
    rest = [probe for probe in replay.probes[replay.end :] if not _is_answer(trial, probe)]
    found = _in_place(replay, rest)
    missing = tuple(x for x in replay.next_places if x not in found.values())
    strays = [probe for probe in rest if probe not in found]
    own = _meant(replay, strays, missing) if strays else None
    passed = _passed(trial, replay, [probe for probe in rest if probe in found], own)
    done = call_of(trial, passed[-1]) + 1 if passed else 0
    calls = trial.log.calls
    if own is None and len(calls) - done <= FREE_REPEATS + 2 * done / max(len(replay.stages), 1):
        return None
    first = float(calls[done].point)
    again = first if any(abs(probe.x - first) <= rounding(trial) for probe in passed) else None
    if own is None:
        return Departure(len(passed) + 1, done, first, missing, again)
    pair = tuple(probe.x for probe in strays[:2]) if replay.form.calls_a_step == 2 else ()
    return Departure(
        step_of(trial, own),
        call_of(trial, own),
        own.x,
        missing,
        again if done == len(passed) else None,
        pair if own.x in pair else (),
    )


def _in_place(replay: Replay, rest: Sequence[Probe]) -> Found:
    """Of an unfinished step. A point after a stray one is in place by chance, but for a first
    pair, whose points do not depend on each other."""
    places, part, form = replay.next_places, replay.last, replay.form
    if len(places) < 2:
        return {}
    kept, step, ahead = [*filter(None, [part.kept])], len(replay.stages), rest[: form.reach]
    found = look_up([*kept, *ahead], places, form, part, step)
    if step or form.has_ends or len(found) == len(places):
        ahead = list(takewhile(found.__contains__, ahead))
    return {probe: x for probe, x in found.items() if probe in (*kept, *ahead[: len(places)])}


def _passed(trial: Trial, replay: Replay, found: Sequence[Probe], own: Probe | None) -> list[Probe]:
    """The new probes up to the last one in place, and an end that closes its step."""
    probes = new_probes(trial)
    steps = (step_of(trial, probe) for probe in (*replay.probes[: replay.end], *found))
    count = max((k for k in steps if own is None or k < step_of(trial, own)), default=0)
    ends = takewhile(lambda probe: probe not in replay.probes, probes[count:])
    return [*probes[:count], *ends]


def _is_answer(trial: Trial, probe: Probe) -> bool:
    return trial.answered and probe.x == trial.answer and probe == new_probes(trial)[-1]


def _meant(replay: Replay, strays: list[Probe], missing: Sequence[float]) -> Probe:
    """Of a pair, the one out of place. Calls that each step makes besides are passed over."""
    stages = replay.stages
    extra = 0
    if len(stages) > 1 and replay.form.calls_a_step:
        extra = (stages[-1].end - stages[0].end) // (len(stages) - 1) - replay.form.calls_a_step
    strays = strays[max(extra, 0) :] or strays
    if replay.form.calls_a_step == 2 and missing and len(strays) > 1:
        near, far = sorted(abs(probe.x - missing[0]) for probe in strays[:2])
        return strays[abs(strays[1].x - missing[0]) == far > 2 * near]
    return strays[0]


def departure_of(trial: Trial, replay: Replay) -> Departure | None:
    """The last steps are free, unless one leaves the interval and the answer then misses."""
    winding_up = len(replay.probes) - replay.end <= FREE_REPEATS
    if not replay.arrived and (replay.next_places or not winding_up):
        return next_point(trial, replay)
    if winding_up and trial.answered and misses(trial) and (point := next_point(trial, replay)):
        spoils = replay.last.distance(point.own) > trial.eps
        return point if spoils and point.again is None else None
    return None


def before_chance(trial: Trial, replay: Replay) -> Replay:
    """A faulty run up to the first call that the walk passed over. The points of these methods
    lie on a lattice, so after a stray one the next can be in place by chance."""
    stages, middle = replay.stages, replay.parts[0].middle
    passing = [
        step
        for step, (start, stage) in enumerate(
            zip([0, *(s.end for s in stages)], stages, strict=False)
        )
        if any(p not in stage.found and p.x != middle for p in replay.probes[start : stage.end])
    ]
    if not passing or len(passing) >= len(stages) - 1 >= LEAST_LEG:
        # None, or one in every step, as for a print.
        return replay
    sure = stages[: passing[0]]
    parts = replay.form.parts(sure[-1], sure[-1].best) if sure else replay.parts
    shorter = replace(replay, stages=sure, last=parts[0]) if parts else replay
    return replay if keeps_to(trial, shorter) else shorter


def turns(replay: Replay) -> list[tuple[Stage, Stage]]:
    """Each comparison before eps is near, with the stage that it led to."""
    near = NEAR_EPS * replay.eps
    return [pair for pair in pairwise(replay.stages) if pair[0].part.length > near]


def turns_against(replay: Replay) -> list[tuple[Stage, Stage]]:
    """Those that go against the values."""
    return [
        (stage, after)
        for stage, after in turns(replay)
        if after.around and after.around.value > stage.best.value
    ]


def wrong_turn(trial: Trial, replay: Replay) -> tuple[Stage, Stage] | None:
    """The first that goes against the values, provided that one such loses the minimiser."""
    wrong = turns_against(replay)
    minimiser, allowed = trial.case.problem.minimiser, 0.0 if misses(trial) else trial.eps
    lost = any(after.part.distance(minimiser) > allowed for _, after in wrong)
    return wrong[0] if lost else None


def keeps_to(trial: Trial, replay: Replay) -> bool:
    return not (departure_of(trial, replay) or wrong_turn(trial, replay))
