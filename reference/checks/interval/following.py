"""Holds each run to its replay, and says where the first one leaves it."""

import math
from collections.abc import Mapping, Sequence
from statistics import mean

from reference.checks.interval.showing import out_of_place, wrong_part
from reference.checks.places import Place, first_place
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.interval.departures import (
    FREE_REPEATS,
    Departure,
    before_chance,
    departure_of,
    keeps_to,
    turns,
    turns_against,
    wrong_turn,
)
from reference.evidence.interval.probes import all_probes, misses
from reference.evidence.interval.replays import PLACE_TOLERANCE, recognise
from reference.evidence.interval.walk import Part, Replay
from reference.evidence.trial import Trial
from reference.text import Text, say

# Brent's method follows golden section to the end on at most 4 of the 15 cases.
RECOGNISED_SHARE = 0.6
FLAWED = 0.5
# A stale value sends a quarter of the comparisons the wrong way, and a reversed test all of them.
REVERSED_SHARE = 0.95
GOLDEN_SECTION = say("golden section")
_RIVALS = {"golden": GOLDEN_SECTION, "dichotomy": say("dichotomy")}


def most(some: Sequence[Trial], among: Sequence[Trial]) -> bool:
    return bool(some) and len(some) >= RECOGNISED_SHARE * len(among)


def first_departure(trial: Trial, replay: Replay) -> Place | None:
    point = departure_of(trial, replay)
    # A turn that keeps the minimiser costs nothing, but the run has left the method there.
    if (point or wrong_turn(trial, replay)) and (against := turns_against(replay)):
        stage, after = against[0]
        # Three points: the midpoint beat one quarter point, and the other was never asked for.
        (low, high, _), worse = stage.part, (after.around or stage.best).x
        rest = Part(worse, high) if worse < stage.best.x else Part(low, worse)
        due = replay.form.parts(stage, stage.best) or [rest]
        return wrong_part(trial, replay, stage, after, due[0])
    if point is None:
        return None
    opening = [probe.x for probe in all_probes(trial)[: FREE_REPEATS + 1]]
    if point.call > FREE_REPEATS and not replay.stages and len(set(opening)) == 1:
        point = Departure(2, 1, opening[0], point.missing, opening[0])
    return out_of_place(trial, replay, point)


def hold_to(verdict: Verdict, replays: Mapping[Trial, Replay], method: Text) -> None:
    """One slip shows differently from case to case, so all its runs share one finding."""
    trials = list(replays)
    if not (faulty := [trial for trial in trials if not keeps_to(trial, replays[trial])]):
        return
    replays = {**replays, **{trial: before_chance(trial, replays[trial]) for trial in faulty}}

    def place(among: Sequence[Trial]) -> Place | None:
        return first_place(among, lambda trial: first_departure(trial, replays[trial]))

    # A slip that makes most intervals jump makes the odd one collapse, which ends its run.
    cut_short = [t for t in trials if t not in faulty and not replays[t].arrived and misses(t)]
    turned = [trial for trial in faulty if wrong_turn(trial, replays[trial])]
    if turned and _climbs(list(replays.values())):
        text = say("Your search keeps the part with the greater value at every step.")
        verdict.fault(trials, 0.0, "comparison-reversed", text, place(turned))
    elif most(turned, faulty):
        text = say("At some steps your calls go on in a part that the values of f speak against.")
        verdict.fault(faulty + cut_short, 0.0, "wrong-part", text, place(turned))
    elif mean(map(_progress, replays.values())) >= RECOGNISED_SHARE:
        text = say(
            "Your run follows {method} for the most part, but not throughout.", method=method
        )
        verdict.fault(faulty + cut_short, FLAWED, DEPARTS, text, place(faulty))
    else:
        verdict.fault(trials, 0.0, WRONG_METHOD, _instead(faulty, method), place(faulty))


def _climbs(replays: Sequence[Replay]) -> bool:
    greatest = [
        after.around is not None and after.around.value == max(p.value for p in stage.points)
        for replay in replays
        for stage, after in turns(replay)
    ]
    return len(greatest) > len(replays) and mean(greatest) >= REVERSED_SHARE


def _progress(replay: Replay) -> float:
    """The share of the digits down to eps that the method's steps gain."""
    if replay.arrived:
        return 1.0
    first = replay.lengths[0]
    return math.log(first / replay.last.length) / math.log(first / replay.eps)


def is_exactly(trial: Trial, method: str) -> bool:
    """Down to eps, with no new point off its place even in the last steps."""
    if (replay := recognise(trial, method)) is None or not replay.arrived:
        return False
    return method != "golden" or all(
        abs(probe.x - x) <= PLACE_TOLERANCE * stage.part.length
        for stage in replay.stages[: replay.steps + 1]
        for probe, x in stage.found.items()
        if probe != stage.part.kept
    )


def _instead(trials: Sequence[Trial], method: Text) -> Text:
    for rival, name in _RIVALS.items():
        found = [trial for trial in trials if is_exactly(trial, rival)]
        if most(found, trials):
            return say("Your calls follow {other}, and not {method}.", other=name, method=method)
    return say("Your run leaves {method}.", method=method)
