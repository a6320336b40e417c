"""Calls at the wrong point. Whatever else the checks then find is read from those calls, and
would send the student to a formula that may be right."""

from collections.abc import Callable, Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.course import Course
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.second_order.trial_steps import PARTLY, UNTRIED
from reference.checks.verdict import WRONG_METHOD, Rank, Verdict
from reference.evidence.iterates.models import oracles_of
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.stray_calls import (
    RETRIES,
    first_retried,
    first_stray,
    left_at_the_start,
    old_jacobian,
    without_a_gradient,
)
from reference.evidence.trial import Trial
from reference.text import Text, say

WRONG_POINT = "wrong-point"
# The oracles that a step needs at one and the same point.
_TOGETHER = (("grad", "hess"), ("hess", "grad"), ("residual", "jac"))


def come_first(verdict: Verdict, trials: Sequence[Trial]) -> Verdict:
    """The verdict on the method, with such calls as its only finding if there are any."""
    troubled = bool(verdict.notes)
    found = _left_behind(trials, _TOGETHER) or _modelled_elsewhere(trials)
    if not found and (found := moves_blindly(trials, without_a_gradient)):
        found = _earlier(found, _retries(trials))
    found = found or _strays(trials, troubled) or _retries(trials)
    # A loop that always starts from x0 ends one step from it, which looks like an early stop.
    if all(t.answered and not call_at(t, t.answer) for t in trials):
        found = found or _tries_nothing(trials)
    if not found:
        found = _keeps_the_jacobian(trials) if troubled else _left_behind(trials, [("grad", "f")])
    return _overruled(verdict, trials, found)


def without_a_search(verdict: Verdict, trials: Sequence[Trial]) -> Verdict:
    """As `come_first`, for a least-squares method whose trial points lie on no line."""
    found = _keeps_the_jacobian(trials) if verdict.notes else _tries_nothing(trials)
    return _overruled(verdict, trials, found)


def _overruled(verdict: Verdict, trials: Sequence[Trial], found: Course | None) -> Verdict:
    """What the verdict has taken stays taken, or a stray call would lift another method's cap."""
    if found:
        capped = any(note.code == WRONG_METHOD for note in verdict.notes)
        mark, verdict.notes = min([PARTLY, *verdict.marks.values()]), []
        verdict.fault(trials, mark, *found._replace(code=WRONG_METHOD if capped else found.code))
    return verdict


def _earlier(found: Course, other: Course | None) -> Course:
    """The other one, if the same run shows it first."""
    if other and other.place.trial is found.place.trial and other.place.calls < found.place.calls:
        return other
    return found


def in_half(
    trials: Sequence[Trial], code: str, text: Text, find: Callable[[Trial], Place | None]
) -> Course | None:
    places = {trial: place for trial in trials if (place := find(trial))}
    place = first_place(places, places.get)
    return (
        Course(code, text, place, Rank.CAUSE) if place and 2 * len(places) >= len(trials) else None
    )


def _step_from(trial: Trial, x: Vector) -> int:
    """The number of the step during which the first call at x is made."""
    before = trial.log.calls[: max(call_at(trial, x), default=-1) + 1]
    asked = {tuple(np.ravel(call.point).tolist()) for call in before}
    return 1 + sum(tuple(point) in asked for point in path_of(trial).points[1:].tolist())


def _goes_back(trial: Trial, step: int, calls: tuple[int, int]) -> Place:
    first, second = (trial.log.calls[index] for index in calls)
    new, old = told_apart(first.point, second.point)
    detail = say(
        "your code asks for {other} at {new}, and then for {oracle} at {old}.",
        other=first.oracle,
        new=new,
        oracle=second.oracle,
        old=old,
    )
    return Place(trial, step, detail, calls[::-1])


def _keeps_the_jacobian(trials: Sequence[Trial]) -> Course | None:
    def find(trial: Trial) -> Place | None:
        calls = old_jacobian(trial) if "jac" in trial.log.oracles else None
        return _goes_back(trial, 2, calls) if calls else None

    text = say("After a trial point that lowers f, you ask for jac at the old point, not the new.")
    return in_half(trials, WRONG_POINT, text, find)


def _tries_nothing(trials: Sequence[Trial]) -> Course | None:
    def find(trial: Trial) -> Place | None:
        x0, asked = trial.case.arguments["x0"], trial.log.points("residual")
        if len(asked) < RETRIES or not np.all(asked == x0):
            return None
        detail = say("all {count} calls are at {point}.", count=len(asked), point=shown(x0))
        calls = enumerate(trial.log.calls)
        return Place(trial, 1, detail, (max(k for k, c in calls if c.oracle == "residual"),))

    text = say("You ask for residual at x0 again and again, and at no trial point.")
    return in_half(trials, WRONG_POINT, text, find)


def _left_behind(trials: Sequence[Trial], pairs: Sequence[tuple[str, str]]) -> Course | None:
    def find(trial: Trial) -> Place | None:
        if not (calls := left_at_the_start(trial, oracle, other)):
            return None
        # A frozen Hessian serves s steps, and all else one.
        served = trial.case.arguments.get("s", 1) if oracle == "hess" else 1
        return _goes_back(trial, served + 1, calls)

    for oracle, other in pairs:
        text = say(
            "You ask for {other} at new points, but for {oracle} at x0 every time.",
            other=other,
            oracle=oracle,
        )
        if oracle in trials[0].log.oracles and (found := in_half(trials, WRONG_POINT, text, find)):
            return found
    return None


def moves_blindly(trials: Sequence[Trial], moved: Callable[[Trial], int | None]) -> Course | None:
    """`moved` gives the call that shows a move, in a run that asks for `grad` at x0 alone."""

    def find(trial: Trial) -> Place | None:
        return None if (call := moved(trial)) is None else no_gradient_at(trial, call)

    text = say("You ask for grad at x0 only, and at none of the points that you move to.")
    return in_half(trials, WRONG_POINT, text, find)


def no_gradient_at(trial: Trial, call: int) -> Place:
    """A frozen Hessian shows the move only after s steps."""
    point = shown(trial.log.calls[call].point)
    detail = say("your code comes to {point}, and asks for no grad there.", point=point)
    return Place(trial, trial.case.arguments.get("s", 1), detail, (call,))


def _modelled_elsewhere(trials: Sequence[Trial]) -> Course | None:
    def find(trial: Trial) -> Place | None:
        calls, x0 = trial.log.calls, trial.case.arguments["x0"]
        first = next((k for k, call in enumerate(calls) if call.oracle == matrix), None)
        if first is None or np.array_equal(x := calls[first].point, x0):
            return None
        if any(np.array_equal(call.point, x) for call in calls[:first]):
            return None
        point, start = told_apart(x, x0)
        detail = say(
            "you call {oracle} at {point}, and x is {x}.", oracle=matrix, point=point, x=start
        )
        return Place(trial, 1, detail, (first,))

    matrix = oracles_of(trials[0])[1]
    text = say("Your first call to {oracle} is at another point than x0.", oracle=matrix)
    return in_half(trials, WRONG_POINT, text, find)


def _strays(trials: Sequence[Trial], troubled: bool) -> Course | None:
    """A search that also tests the point that it moves to is at fault only in a run that is.
    Residuals are asked for at iterates too, so only a move shows that one was a trial."""
    value = oracles_of(trials[0])[0]

    def find(trial: Trial) -> Place | None:
        if (stray := first_stray(trial)) is None:
            return None
        if (stray.valued or stray.end is None) and not (troubled and value == "f"):
            return None
        step, calls = _step_from(trial, stray.start), call_at(trial, stray.tried)
        if stray.end is None:
            start, point = told_apart(stray.start, stray.tried)
            detail = say(
                "the last derivative is at {start}, and the trial point {point} is off the line "
                "from there through the first one.",
                start=start,
                point=point,
            )
            return Place(trial, step, detail, calls)
        start, point, other = told_apart(stray.start, stray.tried, stray.end)
        detail = say(
            "from {start} your code asks for {value} at the trial point {point}, and then for a "
            "derivative at {other}.",
            start=start,
            value=value,
            point=point,
            other=other,
        )
        return Place(trial, step, detail, calls + call_at(trial, stray.end))

    text = say(
        "Your calls to {value} and your next call for a derivative do not lie along one step.",
        value=value,
    )
    found = in_half(trials, UNTRIED, text, find)
    if found and (stray := first_stray(found.place.trial)) and stray.end is None:
        text = say("The points that you try do not lie on one line through the current point.")
        return found._replace(text=text)
    return found


def _retries(trials: Sequence[Trial]) -> Course | None:
    """No search does this by chance, so one run is enough."""

    def find(trial: Trial) -> Place | None:
        if (found := first_retried(trial)) is None:
            return None
        x, count = found
        detail = say(
            "your code asks for f at {point} {count} times in a row.", point=shown(x), count=count
        )
        calls = enumerate(trial.log.calls)
        there = [k for k, call in calls if call.oracle == "f" and np.array_equal(call.point, x)]
        moved_there = any(np.array_equal(x, each) for each in path_of(trial).points[1:])
        return Place(trial, _step_from(trial, x) - moved_there, detail, (there[count // 2],))

    text = say("Your code asks for f at one point again and again, where the method tries another.")
    place = first_place(trials, find)
    return Course("repeated-trial", text, place, Rank.CAUSE) if place else None
