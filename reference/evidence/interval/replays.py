"""Golden section and the two forms of dichotomy, replayed over a log."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from reference.evidence.interval.departures import keeps_to
from reference.evidence.interval.probes import Probe, new_probes
from reference.evidence.interval.walk import Form, Found, Part, Replay, Stage, follow, look_up
from reference.evidence.trial import Trial
from reference.methods.golden import GOLDEN

# How far a probe may lie from its place, as a share of the interval. 0.62 is off by 0.002.
PLACE_TOLERANCE = 0.005
# The same for a midpoint or a quarter point, for which no constant is typed.
HALVING_TOLERANCE = 1e-3
# The first midpoint has met no rounding yet, and a probe at a δ of eps/10 lies farther from it.
FIRST_TOLERANCE = 3e-8
# Two probes may be a fifth of the interval apart; golden section's are 0.236 apart.
WIDEST_GAP = 0.21
# The fewest steps by which a method is known.
LAST_STEPS = 3


class Sections(Form):
    """Two points, of which the better one stays."""

    calls_a_step = 1
    mirrors = True
    """Whether the new point may be the kept one's mirror image, wherever that has drifted."""

    def places(self, part: Part, step: int) -> list[float]:
        longer = GOLDEN * part.length
        return [part.high - longer, part.low + longer]

    def tolerance(self, part: Part, step: int) -> float:
        return PLACE_TOLERANCE * part.length

    def parts(self, stage: Stage, best: Probe) -> list[Part]:
        (left, right), (low, high, _) = stage.points, stage.part
        return [Part(low, right.x, left) if best == left else Part(left.x, high, right)]

    def openings(self, probes: Sequence[Probe]) -> list[Part]:
        left, right = sorted(probe.x for probe in probes[:2])
        return [Part(left - (right - left) / GOLDEN, right + (right - left) / GOLDEN)]

    def find(self, ahead: Sequence[Probe], part: Part, before: Sequence[Stage]) -> Found:
        step, kept = len(before), part.kept
        if kept is None or not (places := self.places(part, step)):
            return super().find(ahead, part, before)
        old, new = places
        if abs(new - kept.x) < abs(old - kept.x):
            old, new = new, old
        mirror = part.low + part.high - kept.x if self.mirrors else new
        tolerance = self.tolerance(part, step)
        for index, probe in enumerate(ahead):
            if abs(probe.x - new) <= tolerance or abs(probe.x - mirror) <= tolerance:
                # Code that keeps no point places the old one again, just before or after the new.
                for other in ahead[max(index - 1, 0) : index + 2]:
                    if other is not probe and abs(other.x - old) <= tolerance:
                        return {other: old, probe: new}
                return {kept: old, probe: new}
        return {}


class ThreePoints(Form):
    def places(self, part: Part, step: int) -> list[float]:
        return [part.middle + side * part.length / 4 for side in (0, -1, 1)]

    def tolerance(self, part: Part, step: int) -> float:
        return (HALVING_TOLERANCE if step else FIRST_TOLERANCE) * part.length

    def parts(self, stage: Stage, best: Probe) -> list[Part]:
        quarter = stage.part.length / 4
        if abs(best.x - stage.part.middle) < quarter / 2 and len(stage.found) < 3:
            return []
        return [Part(best.x - quarter, best.x + quarter, best)]

    def openings(self, probes: Sequence[Probe]) -> list[Part]:
        half = 2 * abs(probes[0].x - probes[1].x)
        return [Part(probe.x - half, probe.x + half) for probe in probes[:2]]

    def find(self, ahead: Sequence[Probe], part: Part, before: Sequence[Stage]) -> Found:
        """A quarter point that beats the midpoint makes the other one needless."""
        known = [*filter(None, [part.kept]), *ahead]
        found = look_up(known, self.places(part, 0), self, part, len(before))
        if before and not self.parts(before[-1], before[-1].best):
            # The inner quarter point would also follow from keeping the midpoint.
            outer = max(self.places(part, 0), key=lambda x: abs(x - before[-1].part.middle))
            return found if outer in found.values() else {}
        # Two close probes about each midpoint would pass for it and for the next quarter point.
        twins = sum(abs(probe.x - part.middle) <= self.tolerance(part, 0) for probe in ahead) > 1
        return found if part.middle in found.values() and (before or not twins) else {}


@dataclass(frozen=True)
class TwoProbes(Form):
    """The pair lies about the midpoint or has one probe on it. The cut may be anywhere in it."""

    eps: float
    calls_a_step = 2

    def places(self, part: Part, step: int) -> list[float]:
        return [part.middle]

    def tolerance(self, part: Part, step: int) -> float:
        return HALVING_TOLERANCE * part.length

    def parts(self, stage: Stage, best: Probe) -> list[Part]:
        (left, right), (low, high, _) = stage.points, stage.part
        cuts = [right.x, (left.x + right.x) / 2, left.x]
        if best == left:
            return [Part(low, cut) for cut in cuts]
        return [Part(cut, high) for cut in reversed(cuts)]

    def openings(self, probes: Sequence[Probe]) -> list[Part]:
        first, second = ((p.x + q.x) / 2 for p, q in (probes[:2], probes[2:]))
        cut = max(probes[:2], key=lambda probe: abs(probe.x - second)).x
        half = abs(2 * second - cut - first)
        return [Part(first - half, first + half)]

    def find(self, ahead: Sequence[Probe], part: Part, before: Sequence[Stage]) -> Found:
        widest, shares = max(WIDEST_GAP * part.length, 2.001 * self.eps), [0.5, 0.0, 1.0]
        if before:
            left, right = (probe.x for probe in before[0].points)
            # The first pair shows how the probes sit about the midpoint.
            offset = before[0].part.middle - left
            shares = [min(shares, key=lambda share: abs(offset - share * (right - left)))]
            # A fixed gap comes to fill the interval.
            if (gap := right - left) > widest and any(
                abs(abs(p.x - q.x) - gap) < 1e-6 * gap for p, q in pairwise(ahead[:2])
            ):
                widest = 1.001 * gap
        pairs = [
            (abs(shift := part.middle - p.x - share * (q.x - p.x)), shift, p, q)
            for p, q in map(sorted, pairwise(ahead))
            for share in shares
            if q.x - p.x <= widest
        ]
        if not pairs:
            return {}
        miss, shift, p, q = min(pairs)
        # Close probes need not be the same distance from the midpoint.
        slack = self.eps if q.x - p.x <= self.eps else 0.0
        return {p: p.x + shift, q: q.x + shift} if miss <= self.tolerance(part, 0) + slack else {}


def golden(probes: Sequence[Probe], a: float, b: float, eps: float) -> Replay:
    return follow(Sections(), probes, a, b, eps)


def three_points(probes: Sequence[Probe], a: float, b: float, eps: float) -> Replay:
    return follow(ThreePoints(), probes, a, b, eps)


def two_probes(probes: Sequence[Probe], a: float, b: float, eps: float) -> Replay:
    return follow(TwoProbes(eps), probes, a, b, eps)


Replayer = Callable[[Sequence[Probe], float, float, float], Replay]
METHODS: dict[str, tuple[Replayer, ...]] = {
    "golden": (golden,),
    "dichotomy": (three_points, two_probes),
    "three-points": (three_points,),
    "two-probes": (two_probes,),
}


def replay_of(trial: Trial, method: str) -> Replay:
    """In the form that goes farthest."""
    problem = trial.case.problem
    for form in METHODS[method]:
        if form not in trial.derived:
            trial.derived[form] = form(new_probes(trial), problem.a, problem.b, trial.eps)
    replays: list[Replay] = [trial.derived[form] for form in METHODS[method]]
    return min(replays, key=lambda replay: replay.last.length)


def recognise(trial: Trial, method: str) -> Replay | None:
    """The method's replay, if it goes on until eps is near or the log's calls are used up."""
    replay = replay_of(trial, method)
    return replay if replay.steps >= LAST_STEPS and keeps_to(trial, replay) else None
