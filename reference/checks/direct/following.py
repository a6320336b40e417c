"""Holds a run to its method, and says where it first does otherwise."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from reference.checks.direct.showing import MOST_TOLD, apart, asks_again, at_end, beside, joined
from reference.checks.places import Place, first_place
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.direct.points import (
    Point,
    as_point,
    error_of,
    first_error,
    points_of,
    tolerance,
)
from reference.evidence.direct.reading import Reading
from reference.evidence.trial import Trial
from reference.text import Text, say

Readings = Mapping[Trial, Reading[Any]]

FLAWED = 0.5
# For all the runs, where a fault shows only in them together and each step is right.
SLIGHT = 0.85
# A stopping test on the run's own state can hold by chance, this many times eps from the minimum.
BY_CHANCE = 1e3
# An answer that is this many times better than every evaluated point did not come from them.
UNBACKED = 10.0
# Of the runs. No right run is unbacked; a short one may be luck, and counts half.
MOST_UNBACKED = 0.25
# Calls in a row at known points: more than an iteration that evaluates everything anew makes.
STUCK_AFTER = 40
# Shares of the runs that depart. From the first to the second, the slip comes to cost in the others
# too, since only luck has spared them.
A_HABIT = (0.5, 0.75)
# Nine in ten of at least so many occasions make a rule of the code, and no accident of the cases.
FEWEST_OCCASIONS, NEARLY_ALWAYS = 10, 0.9


class Account(NamedTuple):
    """What the method does where the run does not."""

    fault: Text
    state: Text
    """Begins a place's detail, and ends with the point that is due."""
    remark: Text | None = None
    """What the run's own point is, where the log shows that."""
    shown_at: int | None = None
    """An earlier point at which to show it."""
    omits: bool = False
    """Whether the fault is a move left out, which is also true of a run with no new point."""


class Method(NamedTuple):
    read: Callable[[Sequence[Trial]], Readings]
    account: Callable[[Trial, Any], Account]
    """Takes the reading's `due`."""
    measure: Text
    """Names the reading's `left`."""


def is_close_enough(trial: Trial, error: float) -> bool:
    """For a run whose own stopping test holds."""
    may_stall = getattr(trial.case.problem, "may_stall", False)
    return error <= min(math.inf if may_stall else BY_CHANCE * trial.eps, first_error(trial) / 10)


def is_habit(count: int, occasions: int) -> bool:
    return occasions >= FEWEST_OCCASIONS and count >= NEARLY_ALWAYS * occasions


def is_stuck(trial: Trial) -> bool:
    """Whether the run goes on, short of eps, without a new point. In space a value within eps
    does not yet let a run stop, so an endless one is stuck unless its points have closed in."""
    points = points_of(trial)
    endless = not trial.answered and "x0" in trial.case.arguments
    if not len(points) or (points.closed_in if endless else points.arrival) is not None:
        return False
    idle = len(trial.log) - points.calls[-1] - 1
    return points.run_away is not None or idle >= STUCK_AFTER


def leaves(trial: Trial, reading: Reading[Any]) -> bool:
    """What follows a stopping test that holds, such as a fresh start, is the student's affair."""
    if reading.due is None:
        return False
    points = points_of(trial)
    if not reading.departs:
        if reading.due.index < len(points) or not is_stuck(trial):
            return False
        # The method itself may be what goes round, or divides by zero.
        wanted = reading.due.wanted or ()
        return math.isfinite(sum(wanted)) and not (
            wanted and points.take(wanted, points.same, len(points))
        )
    so_far = min(points.errors[: reading.due.index], default=math.inf)
    may_stop = reading.settled and (reading.tied or is_close_enough(trial, so_far))
    return not (may_stop and reading.moves) or "x0" not in trial.case.arguments


def hold(
    readings: Readings,
    method: Method,
    *,
    other: Text | None,
    alike: Callable[[list[Trial]], bool],
    fewest_moves: int,
    shown_at: Place | None = None,
) -> Verdict:
    """`other` names the method that the runs follow instead, and `shown_at` shows it if no step
    departs. `alike` says whether these runs, after their departures, still look like this one."""
    verdict, trials = Verdict(), list(readings)
    left = [trial for trial in trials if leaves(trial, readings[trial])]
    departures = {trial: departure(trial, readings[trial].due, method) for trial in left}
    first = first_place(left, lambda trial: departures[trial][1])
    gaining = [trial for trial in left if readings[trial].departs and _gains(trial)]
    near = sum(_gains(trial) or points_of(trial).arrival is not None for trial in trials)
    if other and 2 * near > len(trials):
        verdict.fault(trials, 0.0, WRONG_METHOD, other, first or shown_at)
    elif 2 * len(gaining) > len(trials) and not alike(gaining):
        fault = next(text for text, place in departures.values() if place is first)
        text = joined(fault, say("Too few of the steps after that are the method's."))
        verdict.fault(trials, 0.0, WRONG_METHOD, text, first)
    else:
        for trial, (text, place) in departures.items():
            verdict.fault(trial, FLAWED, DEPARTS, text, place)
        spared = float(np.interp(len(left) / len(trials), A_HABIT, (1.0, FLAWED)))
        if spared < 1:
            verdict.marks = {trial: min(verdict.mark(trial), spared) for trial in trials}
        kept = [trial for trial in trials if trial not in departures and _gains(trial)]
        _require_backing(verdict, readings, method, kept, fewest_moves)
    return verdict


def _gains(trial: Trial) -> bool:
    error = error_of(trial, trial.answer) if trial.answered else math.inf
    return error <= max(first_error(trial) / 10, tolerance(trial))


def departure(trial: Trial, due: Any, method: Method) -> tuple[Text, Place]:
    points, account = points_of(trial), method.account(trial, due)
    index = due.index if account.shown_at is None else account.shown_at
    if index < len(points):
        call = points.calls[index]
    else:
        call = points.calls[-1] + 1 if points.run_away is None else points.run_away
    fault = account.fault
    own: Point = as_point(trial.log.calls[call].point)
    if index < len(points) or points.run_away is not None:
        shown = apart(own, due.wanted or own)[0]
        does = say("Your code evaluates {point}.", point=shown)
        # The wrong point may be one that the run knows, and the new one only follows from it.
        again = trial.log.calls[points.calls[index - 1] + 1 : call] if index else ()
        if 0 < len(again) <= MOST_TOLD:
            known = ", ".join(apart(*dict.fromkeys(as_point(each.point) for each in again)))
            does = say(
                "Your code asks again for {known}, and then evaluates {point}.",
                known=known,
                point=shown,
            )
    else:
        does = say("From here on your code asks only for points that it has evaluated before.")
        does = joined(does, asks_again(trial))
        if not account.omits:
            fault = say("Your run stays at known points where the method goes on to a new one.")
    detail = joined(account.state, does, account.remark)
    return fault, beside(trial, index, own, due.wanted, detail, [call])


def _require_backing(
    verdict: Verdict, readings: Readings, method: Method, trials: list[Trial], fewest_moves: int
) -> None:
    def place(trial: Trial) -> Place:
        points = points_of(trial)
        answer, best = apart(as_point(trial.answer), points.at[points.best] if len(points) else ())
        detail = say(
            "your code returns {answer}, and its best evaluated point is {best}.",
            answer=answer,
            best=best,
        )
        return at_end(trial, detail)

    def is_short(trial: Trial) -> bool:
        """Accurate in fewer moves than show a method, where the reference needs many more."""
        if readings[trial].moves >= fewest_moves or points_of(trial).arrival is None:
            return False
        return method.read([trial.baseline])[trial.baseline].moves >= 2 * fewest_moves

    short = list(filter(is_short, trials))
    unbacked = [trial for trial in trials if not _is_backed(trial, readings[trial])]
    text = say("Your calls do not lead to the answer: too few steps go before it.")
    if len(short) / 2 + len(unbacked) > MOST_UNBACKED * len(readings):
        verdict.fault(readings, 0.0, WRONG_METHOD, text, first_place([*unbacked, *short], place))
    else:
        verdict.fault(unbacked, 0.0, DEPARTS, text, first_place(unbacked, place))


def _is_backed(trial: Trial, reading: Reading[Any]) -> bool:
    points, error = points_of(trial), max(error_of(trial, trial.answer), tolerance(trial))
    if min(points.errors, default=math.inf) <= UNBACKED * error:
        return True
    answer = as_point(trial.answer)
    return any(math.dist(answer, offer) <= trial.eps for offer in reading.offers)
