"""How a run of the projected gradient method went wrong, whatever its steps are."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reference.arrays import Vector
from reference.checks.constrained.projected_places import at_visit, call_of, short_step, went_on
from reference.checks.constrained.standstill import (
    at_search,
    endless,
    keeps_its_point,
    never_moves,
    other_answer,
    returns_start,
    stays_after_trials,
    tries_in_vain,
)
from reference.checks.course import Course, explain
from reference.checks.descent.stopping import FEWEST_RUNS, SAME_TEST
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.constrained.projections import Walk, multiple_of, residual_at, walk_of
from reference.evidence.constrained.searches import (
    FEWEST_TRIALS,
    WIDEST_PROBE,
    Search,
    gradient_points,
    searches_from,
    value_calls,
)
from reference.evidence.iterates import stops
from reference.evidence.iterates.path import Path
from reference.evidence.repeats import period_of
from reference.evidence.trial import Failure, Trial
from reference.text import Text, say

# In units of 1/L. The slowest step that the statement's allowance admits, 1/100, is over 0.03.
SHORT_ALPHA = 0.02
# No honest run strays this many times its first residual.
DIVERGED = 1e3
# A rise of f that is not rounding.
LEAST_RISE = 1e-10
# Spectral steps raise f in under a third of their moves; a step that is too long in half or more.
OFTEN = 0.35
# A search asks once about the point that it accepts, and the next iteration may ask again.
ASKED_TWICE = 2

_TESTS = (
    (stops.step_lengths, say("the length of the step, not divided by α,")),
    (stops.changes_of_f, say("the change of f")),
)


def diagnose(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    # Why a run returns x0, unless it searched in vain, is said with its mark.
    trials = [trial for trial in trials if not returns_start(trial) or tries_in_vain(trial)]
    going_well = explain(verdict, trials, _course)
    _explain_early_stops(verdict, [t for t in going_well if t.answered and walk_of(t).moves])
    return verdict


def _course(trial: Trial) -> Course | None:
    walk, calls = walk_of(trial), gradient_points(trial)[0]
    if (found := never_moves(trial)) or not calls or not walk.visits:
        return found
    if walk.met is not None:
        return _past_eps(trial, walk, walk.met)
    return (
        _values_elsewhere(trial)
        or _rises(trial, walk)
        or _crawls(trial, walk)
        or _stalls(trial, calls)
        or _lost_answer(trial, walk)
        or _runs_out(trial, walk)
    )


def _past_eps(trial: Trial, walk: Walk, met: int) -> Course:
    # A test on the step's length goes on for a while after the residual meets eps.
    last = gradient_points(trial)[1][-1]
    if trial.answered and (len(walk.visits) <= met + 2 or residual_at(trial, last) <= trial.eps):
        text = say("Your run finds the minimiser, and returns another point.")
        return Course("wrong-return", text, _returned(trial, met), Rank.CAUSE)
    text = say("Your run reaches eps and does not stop there.")
    return Course("missed-stop", text, went_on(trial, met), Rank.CAUSE)


def _returned(trial: Trial, step: int) -> Place:
    point = walk_of(trial).visits[step].point
    return other_answer(trial, *call_of(trial, point), point)


def _lost_answer(trial: Trial, walk: Walk) -> Course | None:
    if not trial.answered or walk.strays != [walk.moves]:
        return None
    if (gradient_points(trial)[1] == trial.answer).all(axis=1).any():
        return None
    text = say("Your code returns a point to which none of its steps leads.")
    return Course("wrong-return", text, _returned(trial, walk.moves - 1))


def _values_elsewhere(trial: Trial) -> Course | None:
    """Its first search asks for f, and never at a point to which the method may step."""
    calls = trial.log.calls
    for search in searches_from(trial, 0, most=1):
        own, asked = range(search.call, search.last), value_calls(trial, search)
        made = [np.asarray(calls[k].value) for k in own if calls[k].oracle == "project"]
        rays = [-trial.case.problem.grad(search.start), *(y - search.start for y in made)]
        offsets = [calls[k].point - search.start for k in asked]
        far = [each for each in offsets if np.linalg.norm(each) > WIDEST_PROBE]
        if not made or any((multiple_of(x, ray) or 0) > 0 for x in far for ray in rays):
            return None
        values = [k for k in own if calls[k].oracle == "f"]
        # Trials that close in on the start are too near it to tell, and so is a next iterate.
        if wrong := asked if far else values[1:] if len(values) > FEWEST_TRIALS else []:
            detail = say(
                "from {start} project gives {projected}, and your code asks for f at {point}.",
                start=shown(search.start),
                projected=shown(made[0]),
                point=shown(calls[wrong[0]].point),
            )
            text = say("Your line search asks for f at points to which its step does not lead.")
            return Course("stalls", text, at_search(trial, search, detail, (wrong[0],)))
    return None


def _rises(trial: Trial, walk: Walk) -> Course | None:
    path = _path(trial, [each.point for each in walk.visits])
    period = period_of(gradient_points(trial)[1])
    # A step of exactly 2/L goes to and fro at one height.
    rising = np.flatnonzero(np.diff(path.values) > (-LEAST_RISE if period else LEAST_RISE))
    if not rising.size or not (period or rising.size > OFTEN * len(path)):
        return None
    step = int(rising[0]) + 1
    detail = _change_of_f(path, step)
    if period:
        code, text = "cycles", say("Your run goes round the same few points.")
    elif not walk.visits[-1].residual < DIVERGED * walk.visits[0].residual:
        code, text = "diverges", say("Your run diverges.")
    else:
        code, text = "climbs", say("Your run keeps taking steps that raise f.")
    if alpha := walk.visits[step].alpha:
        cause = say("Its steps are too long, and overshoot.")
        text = say("{problem} {advice}", problem=text, advice=cause)
        own = say(
            "Its α is {alpha}. On this function any α up to {safe} leads downhill.",
            alpha=alpha,
            safe=1 / trial.case.problem.spectrum[1],
        )
        detail = say("{problem} {advice}", problem=detail, advice=own)
    searches = searches_from(trial, *call_of(trial, path.points[step - 1]), most=1)
    asked = [call for each in searches for call in value_calls(trial, each)]
    there = [k for k in asked if np.array_equal(trial.log.calls[k].point, path.points[step])]
    if alpha and (repeated := _repeated_trial(trial, step)):
        same = say("Its search asks for f at the same trial point again and again.")
        text = say("{problem} {advice}", problem=text, advice=same)
        return Course(code, text, Place(trial, step, detail, repeated))
    if alpha and there and there[-1] == asked[-1]:
        taken = say("Your code asks for f at the new point, and goes there all the same.")
        detail = say("{problem} {advice}", problem=detail, advice=taken)
        return Course(code, text, Place(trial, step, detail, (there[0],)))
    return Course(code, text, at_visit(trial, step, detail))


def _repeated_trial(trial: Trial, step: int) -> tuple[int, ...]:
    """The last projection of a search, up to this step, whose trials are all at one point."""
    calls = trial.log.calls
    for search in searches_from(trial, 0, most=step):
        points = [np.asarray(calls[k].point).tobytes() for k in value_calls(trial, search)]
        if len(points) > ASKED_TWICE and len(set(points)) == 1:
            made = (k for k in range(search.call, search.last) if calls[k].oracle == "project")
            return tuple(made)[-1:]
    return ()


def _change_of_f(path: Path, step: int) -> Text:
    low, high = told_apart(*path.values[step - 1 : step + 1])
    start, end = told_apart(*path.points[step - 1 : step + 1])
    return say(
        "the step from {start} to {end} takes f from {low} to {high}.",
        start=start,
        end=end,
        low=low,
        high=high,
    )


def _stalls(trial: Trial, calls: Sequence[int]) -> Course | None:
    """At the first gradient call from which the run gets no farther."""
    points = gradient_points(trial)[1]
    there = np.abs(points - points[-1]).max(axis=1) <= LEAST_RISE
    if not (searches := searches_from(trial, calls[int(np.argmax(there))], most=1)):
        return None
    search = searches[0]
    if not search.collapsed:
        return endless(trial, search)
    if found := _projects_elsewhere(trial, search):
        return found
    if search.variety < FEWEST_TRIALS or search.reaches[-1] > WIDEST_PROBE:
        return keeps_its_point(trial, search)
    text = say("Your line search shrinks its step to nothing, and accepts no point on the way.")
    return stays_after_trials(trial, search, text)


def _projects_elsewhere(trial: Trial, search: Search) -> Course | None:
    """The point that brings the run back to where it was is no step along the antigradient."""
    calls = trial.log.calls
    made = [k for k in range(search.call, search.last) if calls[k].oracle == "project"]
    if not made or not np.array_equal(calls[made[-1]].value, search.start):
        return None
    offset, gradient = calls[made[-1]].point - search.start, trial.case.problem.grad(search.start)
    if np.linalg.norm(offset) < WIDEST_PROBE or (multiple_of(offset, gradient) or 0) < 0:
        return None
    detail = say(
        "at {start}, where the gradient is {gradient}, your code projects {point}.",
        start=shown(search.start),
        gradient=shown(gradient),
        point=shown(calls[made[-1]].point),
    )
    text = say("You project a point that is no step along the antigradient from the current one.")
    return Course("stalls", text, at_search(trial, search, detail, (made[-1],)))


def _crawls(trial: Trial, walk: Walk) -> Course | None:
    least = SHORT_ALPHA / trial.case.problem.spectrum[1]
    short = [k for k, each in enumerate(walk.visits) if 0 < (each.alpha or 0) < least]
    if 2 * len(short) > walk.moves or short[-1:] == [walk.moves]:
        text = say("Your run crawls: its steps are too short to reach eps.")
        place = short_step(trial, short[0])
        if refused := _first_refused(trial, walk.visits[short[0] - 1].point):
            place = replace(place, calls=refused)
            cause = say("Its line search refuses the longer ones.")
            text = say("{problem} {advice}", problem=text, advice=cause)
        return Course("crawls", text, place)
    return None


def _first_refused(trial: Trial, start: Vector) -> tuple[int, ...]:
    searches = searches_from(trial, *call_of(trial, start), most=1)
    long = (each for each in searches if each.variety >= FEWEST_TRIALS)
    return tuple(call for each in long for call in value_calls(trial, each)[:1])


def _runs_out(trial: Trial, walk: Walk) -> Course | None:
    if trial.failure is not Failure.LIMIT:
        return None
    best = int(np.argmin([each.residual for each in walk.visits]))
    if best == walk.moves > 0 and not walk.strays:
        text = say("Your run gains too little with each step to reach eps.")
        return Course("crawls", text, short_step(trial, (best + 1) // 2))
    path = _path(trial, [each.point for each in walk.visits])
    if (late := np.flatnonzero(np.diff(path.values)[best:] > LEAST_RISE)).size:
        step = best + int(late[0]) + 1
        text = say("Your run stalls short of eps: it takes steps that raise f.")
        return Course("stalls", text, at_visit(trial, step, _change_of_f(path, step)))
    detail = say(
        "at {point} the stopping test gives {residual}, and eps is {eps}.",
        point=shown(walk.visits[best].point),
        residual=shown(walk.visits[best].residual, 3),
        eps=shown(trial.eps),
    )
    return Course("stalls", say("Your run stalls short of eps."), at_visit(trial, best, detail))


def _path(trial: Trial, points: Sequence[Vector]) -> Path:
    return Path(trial.case.problem, np.array(points), [])


def _explain_early_stops(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """For answered runs that were gaining at the method's pace."""

    def with_next(trial: Trial) -> Path:
        """A loop may test the step that it has worked out, and not take it."""
        visits = walk_of(trial).visits
        ahead = [np.asarray(call.value) for call in visits[-1].projections[-1:]]
        return _path(trial, [*(each.point for each in visits), *ahead])

    for measure, name in _TESTS if len(trials) >= FEWEST_RUNS else ():
        fitting = [t for t in trials if stops.ends_by(measure, with_next(t), t.eps)]
        if len(fitting) >= SAME_TEST * len(trials):
            text = say("Your runs end as soon as {measure} is within eps.", measure=name)
            verdict.fault(trials, 1.0, "stopped-early", text, first_place(fitting, _last_step))
            return
    counts = {walk_of(trial).moves for trial in trials}
    if len(trials) >= FEWEST_RUNS and len(counts) == 1:
        text = say(
            "Every run that misses eps ends after the same number of steps, {count}.",
            count=min(counts),
        )
    else:
        text = say("Your run ends before the stopping test holds.")
    verdict.fault(trials, 1.0, "stopped-early", text, first_place(trials, _last_step), Rank.COURSE)


def _last_step(trial: Trial) -> Place:
    walk = walk_of(trial)
    detail = say(
        "your code stops at {point}, where the stopping test gives {residual}. With eps = {eps} "
        "the method goes on.",
        point=shown(walk.visits[-1].point),
        residual=shown(walk.visits[-1].residual, 3),
        eps=shown(trial.eps),
    )
    return at_visit(trial, walk.moves, detail)
