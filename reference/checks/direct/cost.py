"""Waste in a run that is followed point by point, and the rate of one on an interval."""

import math
from collections.abc import Collection, Sequence

from reference.checks.direct.following import Method, Readings
from reference.checks.direct.showing import apart, at_point
from reference.checks.places import Place, first_place
from reference.checks.scales import WASTEFUL, by_excess
from reference.checks.verdict import Rank, Verdict, typical
from reference.checks.waste import first_repeat
from reference.evidence.direct.points import first_error, points_of, tolerance
from reference.evidence.trial import Trial
from reference.text import say

SPARE_CALLS = 6
# Times the calls of a run by steps: a golden section to eps/100 takes 35 points for two trials.
BY_LINE_SEARCHES = 5
# Of the points that are judged. An honest run has a spare one only by a chance reading.
MOST_SPARE = 0.05
# Of the runs. A wrong comparison sends up to three in fifteen round, and a missing stop all.
LONG_BY_CHANCE = 0.25
# A search this slow earns nothing for convergence.
NO_CONTRACTION = 0.9
# Of the reference's ratio, for an eps so coarse that the first steps decide it.
NEAR_THE_REFERENCE = 1.25


def calls(
    trials: Sequence[Trial],
    *,
    method: Method,
    repeats: float,
    overrun: float,
    times_reference: float,
) -> Verdict:
    """`repeats` calls at known points are allowed for each new one. The run may take `overrun`
    times its calls up to where the strictest usual test holds, and `times_reference` times the
    reference's."""
    verdict, readings = Verdict(), method.read(trials)
    _charge_repeats(verdict, readings, repeats)
    _charge_spare(verdict, readings)
    long = Verdict()
    for trial in trials:
        points, spent = points_of(trial), len(trial.log)
        allowed = round(times_reference * len(trial.baseline.log)) + 2 * SPARE_CALLS
        stop = _could_stop(trial)
        if readings[trial].searches:
            allowed, stop = BY_LINE_SEARCHES * allowed, None
        ample = (
            math.inf if stop is None else round(overrun * (points.calls[stop] + 1)) + SPARE_CALLS
        )
        if stop is not None and spent > ample:
            detail = say(
                "your points have come within eps of {point}. Calls after that: {count}.",
                point=apart(points.at[stop])[0],
                count=spent - points.calls[stop] - 1,
            )
            text = say("Your run goes on long after it has reached eps.")
            mark, place = min(by_excess(spent, ample), WASTEFUL), at_point(trial, stop, detail)
            long.fault(trial, mark, "missed-stop", text, place, Rank.COURSE)
        elif len(points) > allowed:
            text = say(
                "{calls} calls where at most {allowed} are needed.", calls=spent, allowed=allowed
            )
            mark = by_excess(len(points), allowed)
            long.fault(trial, mark, "too-many-evaluations", text, _still_going(trial, allowed))
    if not _is_chance(long.marks, readings):
        verdict = Verdict.joined([verdict, long])
    verdict.measure(
        "calls",
        say("Calls to {oracle}", oracle=trials[0].log.oracles[0]),
        {trial: len(trial.log) for trial in trials},
        reference=(len(trial.baseline.log) for trial in trials),
    )
    return verdict


def _is_chance(long: Collection[Trial], readings: Readings) -> bool:
    """Code that leaves the method pays for that under Method. Whether a few of its runs then go
    round for long is the luck of the cases, and no second fault."""
    left = {trial for trial, reading in readings.items() if reading.departs}
    few = len(long) <= LONG_BY_CHANCE * len(readings)
    return few and 2 * len(left) > len(readings) and left.issuperset(long)


def _could_stop(trial: Trial) -> int | None:
    """If the points never close in, the last one of a run that goes on at known ones."""
    points = points_of(trial)
    if points.arrival is None:
        return None
    return len(points) - 1 if points.closed_in is None else points.closed_in


def _still_going(trial: Trial, index: int) -> Place:
    points = points_of(trial)
    detail = say(
        "your run is at {point}. The reference solver needs {count} calls in all.",
        point=apart(points.at[index])[0],
        count=len(trial.baseline.log),
    )
    return at_point(trial, index, detail)


def _charge_repeats(verdict: Verdict, readings: Readings, allowed: float) -> None:
    """A habit of the code, so all the runs count together. Checks of the start are free."""
    new = again = 0
    for trial, reading in readings.items():
        points = points_of(trial)
        if (count := points.judged - 1 - reading.opening) > 0:
            new += count
            again += points.calls[points.judged - 1] - points.calls[reading.opening] - count
    if again > allowed * new:
        text = say(
            "For each new point your code makes {count} calls at points that it has evaluated "
            "before.",
            count=round(again / new, 1),
        )
        trials = list(readings)
        # A run that has left the method may repeat points because it has.
        left = 2 * sum(each.departs for each in readings.values()) > len(trials)
        place, rank = first_repeat(trials, *trials[0].log.oracles), Rank(left)
        verdict.fault(trials, WASTEFUL, "repeated-evaluations", text, place, rank)


def _charge_spare(verdict: Verdict, readings: Readings) -> None:
    def place(trial: Trial) -> Place | None:
        if not (spare := readings[trial].spare):
            return None
        detail = say(
            "no step on the way to the answer needs the value at {point}. Such calls: {count}.",
            point=apart(points_of(trial).at[spare[0]])[0],
            count=len(spare),
        )
        return at_point(trial, spare[0], detail)

    whole = [trial for trial, reading in readings.items() if not reading.departs]
    spare = sum(len(readings[trial].spare) for trial in whole)
    if 2 * len(whole) > len(readings) and spare > MOST_SPARE * sum(
        points_of(t).judged for t in whole
    ):
        text = say("Your iterations evaluate points that their comparisons do not call for.")
        verdict.fault(readings, WASTEFUL, "unused-points", text, first_place(whole, place))


def contraction(
    trials: Sequence[Trial], *, method: Method, slowest: float, kinds: Collection[str]
) -> Verdict:
    """The factor by which each step shrinks the error, as a median over these kinds of case."""
    verdict, chosen = Verdict(), [trial for trial in trials if trial.case.kind in kinds]
    readings = method.read(trials)
    usual = [_ratio(t.baseline, method.read([t.baseline])[t.baseline].opening) for t in chosen]
    ratios = {trial: _ratio(trial, readings[trial].opening) for trial in chosen}
    label = say("Shrinking of the error for each call")
    measured = verdict.measure("contraction", label, ratios, reference=usual)
    slowest = max(slowest, NEAR_THE_REFERENCE * (typical(usual) or 0.0))
    if measured is not None and measured > slowest:
        text = say(
            "Each call shrinks the error by {measured}, where the method gives {slowest} or less.",
            measured=measured,
            slowest=slowest,
        )
        mark = min((NO_CONTRACTION - measured) / max(NO_CONTRACTION - slowest, 0.1), 0.5)
        slow = [trial for trial, ratio in ratios.items() if ratio and ratio > slowest]
        place = first_place(slow, lambda trial: _still_going(trial, points_of(trial).judged - 1))
        verdict.fault(trials, mark, "slow-convergence", text, place)
    return verdict


def _ratio(trial: Trial, opening: int) -> float | None:
    points = points_of(trial)
    if (steps := points.judged - opening + 1) < 2:
        return None
    return float((max(min(points.errors), tolerance(trial)) / first_error(trial)) ** (1 / steps))
