"""How a run that gave no answer went, from its points and their errors."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reference.checks.course import Course, explain
from reference.checks.direct.following import Method, is_stuck
from reference.checks.direct.showing import apart, asks_again, at_end, at_point, joined
from reference.checks.interval.course import went_on
from reference.checks.interval.showing import at_probe, interval
from reference.checks.places import Place
from reference.checks.verdict import Rank, Verdict
from reference.evidence.direct.points import (
    Points,
    as_point,
    error_of,
    first_error,
    points_of,
    tolerance,
)
from reference.evidence.direct.reading import Reading
from reference.evidence.interval.probes import brackets, call_of, new_probes
from reference.evidence.interval.walk import Part
from reference.evidence.trial import Failure, Trial
from reference.text import Text, say

# Times the start's error. No single misplaced point is that bad.
DIVERGED = 1e6
# Times the reference's calls: a run that fails sooner was not given the time to crawl.
LONG_RUN = 5
# About a line search's worth, so that its last interval is not taken for the run's.
LAST_CALLS = 20


def diagnose(trials: Sequence[Trial], *, method: Method) -> Verdict:
    """The accuracy check explains an answer, unless the run was stuck before it."""
    verdict = Verdict()
    failed = [trial for trial in trials if not trial.answered or is_stuck(trial)]
    readings = method.read(trials) if failed else {}
    steps = {trial: _fails_at_a_step(trial, readings[trial], method) for trial in failed}
    # A hidden case shows no numbers, so there the exception's line says more.
    if not any(step and not trial.case.hidden for trial, step in steps.items()):
        steps = {}
    explain(verdict, failed, lambda t: steps.get(t) or _course(t, readings[t], method))
    return verdict


def _fails_at_a_step(trial: Trial, reading: Reading[Any], method: Method) -> Course | None:
    """A right formula fails on wrong numbers, so the method's own are given beside the error."""
    points, due = points_of(trial), reading.due
    raised = trial.failure is Failure.ARITHMETIC and trial.not_finite is None
    if not raised or points.arrival is not None or points.run_away is not None:
        return None
    if not (due and due.wanted and math.isfinite(sum(due.wanted))) or due.index < len(points):
        return None
    text = say(
        "Your arithmetic fails before the method's next point is evaluated, although your points "
        "and their values give that point."
    )
    if again := asks_again(trial):
        text = say(
            "Your last calls repeat points that you have, and the method's next point is never "
            "evaluated. Your arithmetic fails only after that."
        )
    detail = joined(method.account(trial, due).state, again)
    return Course("stalls", text, Place(trial, points.step(len(points)), detail))


def _course(trial: Trial, reading: Reading[Any], method: Method) -> Course | None:
    points = points_of(trial)
    if points.arrival is not None:
        return _past_eps(trial, points, points.arrival)
    if points.run_away is not None:
        point = apart(as_point(trial.log.calls[points.run_away].point))[0]
        detail = say("your code asks for {point}.", point=point)
        place = Place(trial, points.step(len(points)), detail, (points.run_away,))
        return Course("diverges", say("Your run diverges."), place)
    if is_stuck(trial):
        return _stuck(trial, points)
    if len(trial.log) > LONG_RUN * len(trial.baseline.log):
        return _wanders(trial, points)
    detail = say("its last new point is {point}.", point=apart(points.at[-1])[0])
    if (due := reading.due) and due.wanted and due.index == len(points) and reading.left:
        detail = method.account(trial, due).state
    text = say("Your search makes no further call after this step, and gives no answer.")
    if trial.not_finite is not None:
        text = say("Your search makes no further call after this step, and returns NaN or ∞.")
    # An exception has a line, which says more.
    raised = trial.failure is Failure.ARITHMETIC and trial.not_finite is None
    return Course("stalls", text, at_end(trial, detail), Rank.SYMPTOM if raised else Rank.COURSE)


def _past_eps(trial: Trial, points: Points, arrival: int) -> Course:
    detail = say(
        "{point} is already an accurate answer. Calls after that: {count}.",
        point=apart(points.at[arrival])[0],
        count=len(trial.log) - points.calls[arrival] - 1,
    )
    text = say("Your run reaches eps and does not stop there.")
    if "a" in trial.case.arguments and "f" in trial.log.oracles:
        return _past_the_best_point(trial, text)
    if trial.failure is Failure.ARITHMETIC:
        text = say("Your run reaches eps, and then fails in its arithmetic before it stops.")
    elif _ends_away(trial):
        text = say("Your best point is accurate, but your run neither closes in on it nor stops.")
        detail = joined(detail, asks_again(trial))
    return Course("missed-stop", text, at_point(trial, arrival, detail))


def _ends_away(trial: Trial) -> bool:
    """Then a right stopping test may never have held."""
    *before, last = (call.point for call in trial.log.calls[-LAST_CALLS:])
    spread = max((math.dist(as_point(each), as_point(last)) for each in before), default=0.0)
    return max(spread, error_of(trial, last)) > tolerance(trial)


def _past_the_best_point(trial: Trial, text: Text) -> Course:
    """Brent's method stops on its interval, which an accurate point alone does not close."""
    probes = new_probes(trial)
    parts = [Part(*ends) for ends in brackets(trial, probes)]
    enough = max(tolerance(trial), parts[-1].length)
    probe, part = next(each for each in zip(probes, parts, strict=True) if each[1].length <= enough)
    if part.length <= tolerance(trial):
        place = went_on(trial, probe, part)
        # The code's test may rightly ask for less, so its least steps may be at fault instead.
        if parts[-1].length > trial.eps:
            text = say(
                "Your best point is accurate, but your run neither closes in on it nor stops."
            )
            place = replace(place, detail=joined(place.detail, asks_again(trial)))
        return Course("missed-stop", text, place)
    detail = say(
        "your calls leave the interval {interval}. Calls after that, all in vain: {count}.",
        interval=interval(part),
        count=len(trial.log) - call_of(trial, probe) - 1,
    )
    text = say("Your best point is accurate, but your steps do not close the interval about it.")
    return Course("stalls", text, at_probe(trial, probe, detail))


def _stuck(trial: Trial, points: Points) -> Course:
    idle = trial.log.calls[points.calls[-1] + 1 :]
    detail = say(
        "{point} is your last new point. Calls after that: {count}.",
        point=apart(points.at[-1])[0],
        count=len(idle),
    )
    place = at_point(trial, len(points) - 1, detail)
    if len(points) <= len(points.at[0]) + 1:
        return Course("never-moves", say("Your run never finishes its first step."), place)
    if len({as_point(call.point) for call in idle[len(idle) // 2 :]}) == 1:
        return Course("stalls", say("Your run stalls short of eps."), place)
    return Course("cycles", say("Your run goes round the same few points."), place)


def _wanders(trial: Trial, points: Points) -> Course:
    best, last = points.best, len(points) - 1
    found, final = apart(points.at[best], points.at[last])
    if best < last / 2:
        detail = say(
            "{best} is your best point. {count} calls later your run is at {point}.",
            best=found,
            count=points.calls[last] - points.calls[best],
            point=final,
        )
        place, error = at_point(trial, best, detail), min(points.errors[-len(points) // 10 :])
        if error > DIVERGED * first_error(trial) or math.isinf(error):
            return Course("diverges", say("Your run diverges."), place)
        if error > first_error(trial):
            return Course("climbs", say("Your run ends higher than it began."), place)
        return Course("stalls", say("Your run stalls short of eps."), place)
    detail = say(
        "your run is at {point}. The reference solver needs {count} calls in all.",
        point=final,
        count=len(trial.baseline.log),
    )
    text = say("Your run gains too little with each step to reach eps.")
    return Course("crawls", text, at_point(trial, last, detail))
