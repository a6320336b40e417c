"""How a search on an interval that gave no answer went: it missed its stop, ran away, went round,
stalled or crawled."""

import math
from collections.abc import Sequence

import numpy as np

from reference.checks.course import Course, explain
from reference.checks.interval.showing import at_end, at_probe, interval
from reference.checks.places import Place, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.interval.departures import FREE_REPEATS
from reference.evidence.interval.parabolas import (
    bracket_history,
    keeps_to_the_bracket,
    step_left,
    vertex_of,
)
from reference.evidence.interval.probes import Probe, brackets, call_of, new_probes
from reference.evidence.interval.reading import own_search
from reference.evidence.interval.walk import Part
from reference.evidence.repeats import period_of
from reference.evidence.trial import Failure, Trial
from reference.text import say

# No slip in placing a point takes it this many lengths away from the interval at once.
DIVERGED = 1e3
# A call that leaves this share of the interval has not narrowed it.
NO_GAIN = 0.99


def diagnose(trials: Sequence[Trial]) -> Verdict:
    """The accuracy check explains an answer, since it knows what the task accepts."""
    verdict = Verdict()
    explain(verdict, (trial for trial in trials if not trial.answered), course_of)
    return verdict


def course_of(trial: Trial) -> Course | None:
    if not new_probes(trial):
        return _diverges(trial)
    past = _past_the_vertex(trial) if "x2" in trial.case.arguments else _past_eps(trial)
    return past or _diverges(trial) or _cycles(trial) or _stalls(trial)


def reaches_eps(trial: Trial) -> tuple[Probe, Part] | None:
    """The point whose comparison leaves the student's own interval short enough to stop."""
    if (search := own_search(trial)) is None:
        return None
    # With probes eps apart the interval only tends to that length.
    longest = trial.eps if search.last.length <= trial.eps / 2 else 2 * trial.eps
    for stage, part in zip(search.stages, search.parts[1:], strict=True):
        if part.length <= longest:
            return search.probes[stage.end - 1], part
    return None


def went_on(trial: Trial, probe: Probe, part: Part) -> Place:
    detail = say(
        "your calls leave {interval}, which is short enough. Calls after that: {count}.",
        interval=interval(part),
        count=len(trial.log) - call_of(trial, probe) - 1,
    )
    return at_probe(trial, probe, detail)


def _past_eps(trial: Trial) -> Course | None:
    search, reached = own_search(trial), reaches_eps(trial)
    if not (search and reached) or len(trial.log) - call_of(trial, reached[0]) <= FREE_REPEATS:
        return None
    text = say("Your run reaches eps and does not stop there.")
    # An interval that never gets below eps may be why the run goes on.
    rank = Rank.CAUSE if search.last.length < NO_GAIN * trial.eps else Rank.COURSE
    return Course("missed-stop", text, went_on(trial, *reached), rank)


def after_the_vertex(trial: Trial) -> Place | None:
    """Where a parabolic search could have stopped."""
    probes, history = bracket_history(trial)
    close = next((i for i, each in enumerate(history) if step_left(each) <= trial.eps), None)
    if not close or not keeps_to_the_bracket(trial):
        return None
    count = len(trial.log) - call_of(trial, probes[close - 1]) - 1
    vertex, best = told_apart(vertex_of(history[close]), history[close].best.x)
    detail = say(
        "the next vertex is {vertex} and the best point is {best}. Calls after that: {count}.",
        vertex=vertex,
        best=best,
        count=count,
    )
    return at_probe(trial, probes[close - 1], detail) if count else None


def _past_the_vertex(trial: Trial) -> Course | None:
    text = say(
        "The vertex had come within eps of the best point, but your search went on and failed."
    )
    place = after_the_vertex(trial)
    return Course("missed-stop", text, place, Rank.CAUSE) if place else None


def _diverges(trial: Trial) -> Course | None:
    given = Part(trial.case.problem.a, trial.case.problem.b)
    for index, call in enumerate(trial.log.calls):
        if math.isnan(x := float(call.point)) or given.distance(x) > DIVERGED * given.length:
            step = sum(call_of(trial, probe) < index for probe in new_probes(trial)) + 1
            detail = say(
                "{point} lies outside {interval}.", point=shown(x), interval=interval(given)
            )
            text = say("Your points run away from the interval.")
            return Course("diverges", text, Place(trial, step, detail, (index,)))
    return None


def _cycles(trial: Trial) -> Course | None:
    points = trial.log.points("f").reshape(-1, 1)
    # One step's own points, asked for over and over, are a stall.
    if not (period := period_of(points)) or period <= int(trial.case.arguments.get("n", 2)) + 1:
        return None
    tail = points[-period:, 0]
    probe = next((p for p in new_probes(trial) if np.isclose(tail, p.x, 1e-9, 0).any()), None)
    one, other = told_apart(tail.min(), tail.max())
    detail = say(
        "from here on your run keeps coming back to {one} and {other}.", one=one, other=other
    )
    text = say("Your run goes round the same few points, and comes no nearer to the minimiser.")
    return Course("cycles", text, at_probe(trial, probe, detail)) if probe else None


def _stalls(trial: Trial) -> Course:
    probes = new_probes(trial)
    parts = [Part(*ends) for ends in brackets(trial, probes)]
    last = next(i for i, part in enumerate(parts) if NO_GAIN * part.length <= parts[-1].length)
    count = len(trial.log) - call_of(trial, probes[last]) - 1
    ends = interval(parts[last])
    if count > FREE_REPEATS and 2 * count > len(trial.log):
        detail = say(
            "your calls leave the interval {interval}. Calls after that, all in vain: {count}.",
            interval=ends,
            count=count,
        )
        code = "stalls" if last > 1 else "never-moves"
        return Course(
            code,
            say("Your search stops narrowing the interval."),
            at_probe(trial, probes[last], detail),
        )
    detail = say(
        "after {count} calls the interval is {interval}.",
        count=len(trial.log),
        interval=interval(parts[-1]),
    )
    if trial.failure is Failure.LIMIT and len(trial.log) > 10 * len(trial.baseline.log):
        text = say("Your run gains too little with each step to reach eps.")
        return Course("crawls", text, at_end(trial, detail))
    text = say("Your search makes no further call after this step, and gives no answer.")
    if trial.not_finite is not None:
        text = say("Your search makes no further call after this step, and returns NaN or ∞.")
    # An exception has a line, which says more.
    raised = trial.failure is Failure.ARITHMETIC and trial.not_finite is None
    return Course("stalls", text, at_end(trial, detail), Rank.SYMPTOM if raised else Rank.COURSE)
