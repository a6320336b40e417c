"""Follows a search through its calls, one comparison at a time and from its own interval.

A step's points are looked up among the next few calls, so extra ones, say for a print, do not
hide a method. The walk goes where the calls go, also into a part that the values speak against.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from reference.evidence.interval.probes import Probe

# Calls ahead in which a step's points are looked for: both ends, a step's own and one extra.
LOOK_AHEAD = 6
# In units of eps. Textbooks differ in their last steps, so those are not held to the method.
NEAR_EPS = 6.0
# Fewer steps than this from another interval can be found by chance.
LEAST_LEG = 4
# A search that is made piece by piece cuts [a, b] into no more pieces than this.
MOST_LEGS = 16

_value = attrgetter("value")


class Part(NamedTuple):
    low: float
    high: float
    kept: Probe | None = None
    """The point inside whose value is known."""

    @property
    def length(self) -> float:
        return self.high - self.low

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def distance(self, x: float) -> float:
        return max(self.low - x, x - self.high, 0.0)


Found = dict[Probe, float]
"""The points that one step compares, each with its place in the method."""


class Stage:
    def __init__(self, part: Part, found: Found, end: int, around: Probe | None = None) -> None:
        self.part, self.found = part, found
        self.end = end
        """How many probes have been passed."""
        self.around = around
        """The point of the stage before that was taken for the best."""
        self.points = sorted(found)
        self.best = min(self.points, key=_value)

    @property
    def off(self) -> float:
        """How far its points are from their places, as a share of the interval."""
        return max([abs(probe.x - x) for probe, x in self.found.items()]) / self.part.length


class Form:
    """A way to place points on an interval and to cut it."""

    reach = LOOK_AHEAD
    has_ends = False
    """Whether the ends are among the points that a step may evaluate."""
    calls_a_step: int | None = None
    """None where it is the points compared, less the one that was kept."""

    def places(self, part: Part, step: int) -> list[float]:
        """Empty once the method has ended."""
        raise NotImplementedError

    def tolerance(self, part: Part, step: int) -> float:
        raise NotImplementedError

    def parts(self, stage: Stage, best: Probe) -> list[Part]:
        """What may be kept around `best`, the textbook's choice first."""
        raise NotImplementedError

    def openings(self, probes: Sequence[Probe]) -> list[Part]:
        """The intervals on which a search would begin with these four probes."""
        return []

    def find(self, ahead: Sequence[Probe], part: Part, before: Sequence[Stage]) -> Found:
        places = self.places(part, len(before))
        found = look_up([*filter(None, [part.kept]), *ahead], places, self, part, len(before))
        return found if len(found) == len(places) else {}


def look_up(
    probes: Sequence[Probe], places: Sequence[float], form: Form, part: Part, step: int
) -> Found:
    """For each place, the first probe on it."""
    tolerance, found = form.tolerance(part, step), {}
    for x in places:
        for probe in probes:
            if abs(probe.x - x) <= tolerance:
                found[probe] = x
                break
    return found


@dataclass(frozen=True)
class Replay:
    form: Form
    probes: Sequence[Probe]
    """From the first one of this search on."""
    eps: float
    stages: list[Stage]
    last: Part
    """What the last comparison leaves."""

    @cached_property
    def parts(self) -> list[Part]:
        return [*(stage.part for stage in self.stages), self.last]

    @cached_property
    def lengths(self) -> list[float]:
        """The interval's length at the start and after each step, until it is within 2·eps."""
        lengths, least = [part.length for part in self.parts], 2 * self.eps
        return lengths[: 1 + sum([length > least for length in lengths])]

    @property
    def steps(self) -> int:
        return len(self.lengths) - 1

    @property
    def calls(self) -> int:
        """The calls that those steps needed, without the first point."""
        stages = self.stages[: self.steps]
        return sum(self.form.calls_a_step or len(stage.found) - 1 for stage in stages)

    @property
    def end(self) -> int:
        return self.stages[-1].end if self.stages else 0

    @property
    def next_places(self) -> list[float]:
        return self.form.places(self.last, len(self.stages))

    @property
    def arrived(self) -> bool:
        return self.last.length <= NEAR_EPS * self.eps


def walk(form: Form, probes: Sequence[Probe], start: Part, eps: float) -> Replay:
    stages: list[Stage] = []
    while stage := _next_stage(form, probes, start, stages):
        stages.append(stage)
    if not stages:
        last = start
    elif parts := form.parts(stages[-1], stages[-1].best):
        last = parts[0]
    else:
        # A step that lacks a point has decided nothing.
        last = stages.pop().part
    return Replay(form, probes, eps, stages, last)


def _choices(form: Form, stage: Stage) -> Iterator[tuple[Probe, list[Part]]]:
    yield stage.best, form.parts(stage, stage.best)
    for point in sorted(stage.points, key=_value)[1:]:
        yield point, form.parts(stage, point)
    tied = [point for point in stage.points if point.value == stage.best.value]
    if len(tied) == 2:
        yield tied[0], [Part(tied[0].x, tied[1].x)]


def _next_stage(
    form: Form, probes: Sequence[Probe], start: Part, stages: Sequence[Stage]
) -> Stage | None:
    place = stages[-1].end if stages else 0
    ahead = probes[place : place + form.reach]
    options: list[tuple[int, Stage]] = []
    at_once = False
    for around, parts in _choices(form, stages[-1]) if stages else [(None, [start])]:
        for part in parts:
            found = form.find(ahead, part, stages) if part.length > 0 else {}
            if found and (used := [index for index, probe in enumerate(ahead) if probe in found]):
                options.append((used[0], Stage(part, found, place + used[-1] + 1, around)))
                at_once |= used[0] == 0
        if at_once:
            break
    if len(options) > 1:
        options.sort(key=_unlikeliness)
    return options[0][1] if options else None


def _unlikeliness(option: tuple[int, Stage]) -> tuple[int, float, float]:
    passed_over, stage = option
    return passed_over, stage.around.value if stage.around else 0.0, stage.off


def follow(form: Form, probes: Sequence[Probe], a: float, b: float, eps: float) -> Replay:
    """The search on [a, b]; where it is begun anew or made piece by piece, its best leg."""
    # One end alone is no look at the ends, but a point out of place.
    both = form.has_ends or {a, b} <= {probe.x for probe in probes[:LOOK_AHEAD]}
    inner = [probe for probe in probes if not (both and probe.x in (a, b))]
    whole = walk(form, inner, Part(a, b), eps)
    if whole.arrived:
        return whole
    legs = [whole] if _is_leg(whole) else []
    while len(legs) < MOST_LEGS:
        rests, least = [inner], (b - a) / MOST_LEGS
        if legs:
            # The last step may have been found among the next leg's calls by chance.
            rests = [list(legs[-1].probes[stage.end :]) for stage in legs[-1].stages[:-3:-1]]
            least = legs[-1].last.length
        if not (leg := next(filter(None, (_new_leg(form, r, least, eps) for r in rests)), None)):
            break
        legs.append(leg)
    arrived = [leg for leg in legs if leg.arrived]
    if len(legs) < 2 or not arrived:
        return whole
    covered = Part(min(leg.parts[0].low for leg in legs), max(leg.parts[0].high for leg in legs))
    if max(covered.distance(a), covered.distance(b)) > eps:
        return whole
    return min(arrived, key=lambda leg: leg.stages[-1].best.value)


def _is_leg(replay: Replay) -> bool:
    """Two grids tell as much as more steps of fewer points."""
    return replay.steps >= LEAST_LEG or (replay.steps > 1 and replay.calls >= 2 * LEAST_LEG)


def _new_leg(form: Form, probes: Sequence[Probe], least: float, eps: float) -> Replay | None:
    for skipped in range(min(LOOK_AHEAD, len(probes) - LEAST_LEG)):
        for start in form.openings(probes[skipped : skipped + LEAST_LEG]):
            if start.length >= least - eps:
                leg = walk(form, probes[skipped:], start, eps)
                if _is_leg(leg):
                    return leg
    return None
