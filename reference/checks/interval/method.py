"""Whether a search on an interval is the one that was asked for."""

from collections.abc import Sequence
from itertools import pairwise

from reference.checks.interval import probe_pairs
from reference.checks.interval.following import (
    FLAWED,
    GOLDEN_SECTION,
    RECOGNISED_SHARE,
    hold_to,
    most,
)
from reference.checks.interval.showing import at_probe, departure_at, interval, out_of_place
from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import WRONG_METHOD, Rank, Verdict
from reference.evidence.interval.probes import all_probes, misses, new_probes, rounding
from reference.evidence.interval.reading import own_search
from reference.evidence.interval.replays import LAST_STEPS, replay_of
from reference.evidence.interval.walk import Part, Replay
from reference.evidence.trial import Trial
from reference.text import say

__all__ = ["FLAWED", "RECOGNISED_SHARE", "dichotomy", "golden", "inside", "most"]

# With fewer calls than this a log cannot tell one method from another.
ENOUGH_CALLS = 6
# 0.618034 is off by 1e-8 and holds to the finest eps; 0.61803, off by 4e-6, does not.
EXACT_CONSTANT = 1e-6
_FIBONACCI_RATIOS = (13 / 21, 8 / 13, 5 / 8, 3 / 5)
_DICHOTOMY = {
    "dichotomy": say("dichotomy"),
    "three-points": say("dichotomy with quarter points, the form that this assignment asks for"),
    "two-probes": say("dichotomy with two close probes, the form that this assignment asks for"),
}


def telling_trials(trials: Sequence[Trial]) -> list[Trial]:
    """For the checks of tasks outside the catalogue."""
    return [trial for trial in trials if len(trial.log) >= ENOUGH_CALLS]


def inside(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    for trial in trials:
        given = Part(trial.case.problem.a, trial.case.problem.b)
        strays = [probe for probe in new_probes(trial) if given.distance(probe.x) > trial.eps]
        # A last call that goes with a wrong answer is part of that fault.
        if not strays or (misses(trial) and strays == new_probes(trial)[-1:]):
            continue
        count = sum(given.distance(probe.x) > trial.eps for probe in all_probes(trial))
        text = say(
            "Calls to f outside [a, b], where it need not be unimodal: {count}.", count=count
        )
        detail = say(
            "{point} lies outside {interval}.", point=shown(strays[0].x), interval=interval(given)
        )
        rank = Rank.CAUSE if own_search(trial) else Rank.COURSE
        verdict.fault(
            trial, FLAWED, "outside-interval", text, at_probe(trial, strays[0], detail), rank
        )
    return verdict


def golden(trials: Sequence[Trial], *, near: float) -> Verdict:
    """A reused point has drifted once it is `near` times the interval away from its place."""
    verdict, replays = Verdict(), {trial: replay_of(trial, "golden") for trial in trials}
    drifts = {trial: _drift(replay, near) for trial, replay in replays.items()}
    if most(named := [trial for trial in trials if _ends_as_fibonacci(replays[trial])], trials):
        text = say(
            "The last steps shrink the interval by 8/13, 5/8 and 3/5: that is Fibonacci search. "
            "Golden section keeps one ratio throughout."
        )
        place = first_place(named, lambda trial: _first_off(trial, replays[trial], near / 10))
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
        return verdict
    rounded = [trial for trial in trials if _reuses_rounded_points(trial, drifts[trial])]
    # With a mirrored point a finely rounded ratio shows only on the cases with a small eps.
    if len(rounded) >= (1 - RECOGNISED_SHARE) * len(trials) / 2:
        text = say(
            "Your first points are a little off the ratio 0.618…, as with a rounded constant, so "
            "a point that you reuse is not where the next step needs it. That error can grow "
            "until the two points change places."
        )
        place = first_place(rounded, lambda trial: _first_off(trial, replays[trial], 0.0))
        verdict.fault(trials, FLAWED, "rounded-constant", text, place)
        # What follows a drift is its effect.
        replays = {trial: replays[trial] for trial in trials if drifts[trial] is None}
    hold_to(verdict, replays, GOLDEN_SECTION)
    return verdict


def _drift(replay: Replay, near: float) -> int | None:
    stages = replay.stages[: replay.steps]
    return next((step for step, stage in enumerate(stages) if stage.off > near), None)


def _first_off(trial: Trial, replay: Replay, share: float) -> Place | None:
    for stage in replay.stages:
        for probe, x in stage.found.items():
            if probe != stage.part.kept and abs(probe.x - x) > share * stage.part.length + rounding(
                trial
            ):
                return out_of_place(trial, replay, departure_at(trial, probe, x), stage.part)
    return None


def _ends_as_fibonacci(replay: Replay) -> bool:
    lengths = [part.length for part in replay.parts]
    ratios = list(pairwise([after / before for before, after in pairwise(lengths)]))
    return any(
        abs(first - expected_first) + abs(second - expected_second) < 5e-5
        for expected_first, expected_second in pairwise(_FIBONACCI_RATIOS)
        for first, second in ratios
    )


def _reuses_rounded_points(trial: Trial, drift: int | None) -> bool:
    stages = replay_of(trial, "golden").stages
    if len(stages) < LAST_STEPS:
        return False
    reused = sum(stage.part.kept in stage.found for stage in stages[1:]) > len(stages) / 2
    least = EXACT_CONSTANT if drift is None else rounding(trial) / stages[0].part.length
    return reused and all(
        abs(probe.x - x) > least * stages[0].part.length for probe, x in stages[0].found.items()
    )


def dichotomy(trials: Sequence[Trial], *, forms: frozenset[str]) -> Verdict:
    verdict, counted = Verdict(), probe_pairs.ends_by_count(trials)
    roots = {trial: course for trial in trials if (course := probe_pairs.root_finding(trial))}
    if most(list(roots), trials):
        course = min(roots.values(), key=lambda each: each.place.trial.case.hidden)
        verdict.fault(trials, 0.0, *course)
        return verdict
    for trial in trials:
        slip = probe_pairs.too_wide(trial, counted=counted) or probe_pairs.too_close(trial)
        if slip := slip or probe_pairs.wrong_cut(trial):
            verdict.fault(trial, FLAWED, *slip)
    if len(verdict.marks) <= (1 - RECOGNISED_SHARE) * len(trials):
        form = max(sorted(forms, reverse=True), key=lambda each: _evidence_for(each, trials))
        replays = {trial: replay_of(trial, form) for trial in trials if trial not in verdict.marks}
        if len(forms) > 1:
            # Code may choose its form by the case.
            replays |= {t: r for t in replays if (r := replay_of(t, "dichotomy")).arrived}
        hold_to(verdict, replays, _DICHOTOMY[form if len(forms) == 1 else "dichotomy"])
    return verdict


def _evidence_for(form: str, trials: Sequence[Trial]) -> tuple[int, bool]:
    """The steps found, or where they are too few to tell, how the calls begin."""
    steps = sum(replay_of(trial, form).steps for trial in trials)
    three = most(list(filter(_halves_first, trials)), trials)
    return steps if steps >= LAST_STEPS * len(trials) else 0, three == (form == "three-points")


def _halves_first(trial: Trial) -> bool:
    """The first call is at the midpoint, or one of the next is halfway from it to an end
    or a quarter away.
    So is the second of two thirds, but they lie about the midpoint."""
    a, b = trial.case.problem.a, trial.case.problem.b
    xs = [probe.x for probe in new_probes(trial)[:3]]
    if abs(sum(xs[:2]) - a - b) <= rounding(trial):
        return False
    halves = [(a + b) / 2, *((first + end) / 2 for first in xs[:1] for end in (a, b))]
    halves += [first + side * (b - a) / 4 for first in xs[:1] for side in (-1, 1)]
    return any(abs(x - half) <= rounding(trial) for x in xs for half in halves)
