"""Runs that stay at x0, and searches that never end."""

import numpy as np

from reference.arrays import Vector
from reference.checks.course import Course
from reference.checks.places import Place, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.constrained.searches import (
    FEWEST_TRIALS,
    WIDEST_PROBE,
    Search,
    gradient_points,
    searches_from,
    step_at,
    value_calls,
)
from reference.evidence.iterates.path import FARTHEST, SHORTEST_STEP
from reference.evidence.trial import Failure, Trial
from reference.text import Text, say

# Halving from 1 reaches the smallest double in 1,075 trials; no search that ends takes more.
ENDLESS = 1_100
LAST_TRIALS = 12
# One trial makes two calls at its point, and the code around a search a few more.
REPEATED_TRIALS = 8

_SAME_POINT = say("Your code tries the same point again and again: its trial step stops changing.")


def returns_start(trial: Trial) -> bool:
    return trial.answered and np.array_equal(trial.answer, trial.case.arguments["x0"])


def charge_start(verdict: Verdict, trial: Trial) -> None:
    """For a run that returns x0. If it tried other points in vain, its course says why."""
    x0, (calls, points) = trial.answer, gradient_points(trial)
    if calls and not _stays(trial):
        offsets = np.abs(points - x0).max(axis=1)
        if offsets.max() <= WIDEST_PROBE:
            text = say("Your code takes every gradient at x0 or right beside it, and returns x0.")
            detail = say(
                "no gradient is taken farther than {distance} from {point} in any coordinate.",
                distance=shown(offsets.max(), 3),
                point=shown(x0),
            )
            place = Place(trial, 1, detail, (calls[0],))
        else:
            text = say("Your run moves, and the answer is the starting point x0.")
            last = np.flatnonzero(~(offsets <= WIDEST_PROBE))[-1]
            place = other_answer(trial, calls[last], points[last])
        verdict.fault(trial, 0.0, "no-work", text, place)
        return
    text = say("The answer is the starting point x0: your code ends without taking a step.")
    detail = say(
        "your code returns {point}, which is not the solution. Its last call, number {count}, "
        "asks for {oracle} at {asked}.",
        point=shown(x0),
        count=len(trial.log),
        oracle=trial.log.calls[-1].oracle,
        asked=shown(trial.log.calls[-1].point),
    )
    # An inner gradient without grad is zero inside the set, and that has a finding of its own.
    lacks_grad = not calls and any(call.oracle == "cons_jac" for call in trial.log.calls)
    rank = Rank.SYMPTOM if lacks_grad or tries_in_vain(trial) else Rank.CAUSE
    verdict.fault(trial, 0.0, "no-work", text, Place(trial, 1, detail, (len(trial.log) - 1,)), rank)


def other_answer(trial: Trial, call: int, point: Vector) -> Place:
    reached, answer = told_apart(point, trial.answer)
    detail = say("your run reaches {point}. The answer is {answer}.", point=reached, answer=answer)
    return Place(trial, step_at(trial, call), detail, (call,))


def _stays(trial: Trial) -> bool:
    offsets = gradient_points(trial)[1] - trial.case.arguments["x0"]
    return bool(np.abs(offsets).max(initial=0) <= SHORTEST_STEP)


def tries_in_vain(trial: Trial) -> bool:
    """It searches away from x0, and asks for the gradient only there."""
    first = searches_from(trial, 0, most=1)
    once_more = len(gradient_points(trial)[0]) > 1
    return _stays(trial) and any(s.variety >= (1 if once_more else FEWEST_TRIALS) for s in first)


def keeps_its_point(trial: Trial, search: Search) -> Course:
    """For a search that ends where it began, without having shrunk its step to nothing."""
    start, tried = told_apart(search.start, search.tried[-1])
    if (search.tried[-REPEATED_TRIALS:] == search.tried[-1]).all(axis=1).sum() == REPEATED_TRIALS:
        return stays_after_trials(trial, search, _SAME_POINT)
    detail = say(
        "your code tries {point}, and then asks for the gradient at {start} again.",
        point=tried,
        start=start,
    )
    text = say("Your code tries a new point, and takes its next gradient at the old one.")
    again = min(search.last, len(trial.log) - 1)
    return Course("stalls", text, at_search(trial, search, detail, (again,)))


def at_search(
    trial: Trial, search: Search, detail: Text, calls: tuple[int, ...] | None = None
) -> Place:
    """By default it cites the first value that the search asks for, and the first of the run. Where
    their lines differ, they are those of the search and not of the function that it calls."""
    if calls is None:
        first = (k for k, call in enumerate(trial.log.calls[: search.last]) if call.oracle == "f")
        tested = value_calls(trial, search)[:1]
        calls = (*tested, next(first)) if tested else ()
    return Place(trial, step_at(trial, search.call) + 1, detail, calls)


def stays_after_trials(trial: Trial, search: Search, text: Text) -> Course:
    detail = say(
        "from {start} your code tries points from {first} to {last}, and stays where it is.",
        start=shown(search.start),
        first=shown(search.tried[0]),
        last=shown(search.tried[-1]),
    )
    return Course("stalls", text, at_search(trial, search, detail))


def never_moves(trial: Trial) -> Course | None:
    first = trial.log.calls[0].point
    if trial.failure is not Failure.LIMIT or any(np.any(c.point != first) for c in trial.log.calls):
        return None
    detail = say("all {count} calls are at {point}.", count=len(trial.log), point=shown(first))
    place = Place(trial, 1, detail, (len(trial.log) - 1,))
    return Course("never-moves", say("Your run never leaves its first point."), place)


def endless(trial: Trial, search: Search) -> Course | None:
    """For the run's last search, if it uses up the limit."""
    count = len(trial.log) - search.call - 1
    if search.end is not None or trial.answered or count < ENDLESS:
        return None
    step = step_at(trial, search.call) + 1
    if not len(search.tried):
        detail = say("all {count} calls are at {point}.", count=count, point=shown(search.start))
        text = say("Your code keeps asking about its current point, and tries no other.")
        return Course("stalls", text, Place(trial, step, detail, (len(trial.log) - 1,)))
    tried, reaches = search.tried, search.reaches
    last = tried[-LAST_TRIALS:]
    if not reaches.max() < FARTHEST or reaches[-1] > 10 * reaches[:LAST_TRIALS].max():
        text = say("Your trial points move ever farther away, and no new gradient is asked for.")
        last = tried[reaches < FARTHEST][-1:] if reaches[0] < FARTHEST else last
    elif search.variety <= LAST_TRIALS // 4:
        text = _SAME_POINT
    else:
        text = say("Your code keeps trying points, and never asks for the gradient at a new one.")
    detail = say(
        "after the gradient at {start} come {count} calls to other functions, first at {first} "
        "and later at {last}.",
        start=shown(search.start),
        count=count,
        first=shown(tried[0]),
        last=shown(last[-1]),
    )
    place = Place(trial, step, detail, (len(trial.log) - 1,))
    return Course("stalls" if step > 1 else "never-moves", text, place)
