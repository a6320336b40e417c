"""Accuracy: within eps, or where the method's own stopping test holds."""

from collections.abc import Sequence
from typing import Any

from reference.checks.course import Course
from reference.checks.direct.following import Method, is_close_enough, is_stuck, leaves
from reference.checks.direct.showing import apart, asks_again, at_end, joined, last_repeats
from reference.checks.places import Place, shown
from reference.checks.scales import by_digits
from reference.checks.verdict import Rank, Verdict
from reference.evidence.direct.points import as_point, error_of, first_error, points_of, tolerance
from reference.evidence.direct.reading import Reading
from reference.evidence.trial import Trial
from reference.text import Text, say

# Of the new points. More calls at known ones are the code's habit, and tell nothing at its end.
RARE_REPEATS = 0.1


def within_eps(trials: Sequence[Trial], *, method: Method) -> Verdict:
    verdict = Verdict()
    errors = {trial: error_of(trial, trial.answer) for trial in trials}
    missed = [trial for trial in trials if errors[trial] > tolerance(trial)]
    readings = method.read(trials) if missed else {}
    found = sum(points_of(trial).arrival is not None for trial in missed)
    for trial in missed:
        reading, error = readings[trial], errors[trial]
        stopped = reading.settled and not leaves(trial, reading)
        excused = reading.tied or reading.stalled or is_close_enough(trial, error)
        if stopped and reading.holds and excused:
            continue
        mark = by_digits(error, first_error(trial), tolerance(trial))
        verdict.fault(trial, mark, "inaccurate", _miss(trial, error / trial.eps))
        if course := _ending(trial, reading, method, mostly_found=2 * found >= len(missed)):
            verdict.fault(trial, 1.0, *course)
    in_eps = {trial: error / trial.eps for trial, error in errors.items()}
    verdict.measure("error", say("Error, in units of eps"), in_eps, theory=1.0)
    return verdict


def _miss(trial: Trial, times: float) -> Text:
    if "x0" in trial.case.arguments:
        return say("f at the answer is {times} times eps above the minimum.", times=times)
    times = abs(trial.answer - trial.case.problem.minimiser) / trial.eps
    return say("The answer is {times} times eps away from the minimiser.", times=times)


def _ending(
    trial: Trial, reading: Reading[Any], method: Method, *, mostly_found: bool
) -> Course | None:
    points = points_of(trial)
    if not len(points):
        return None
    left = leaves(trial, reading)
    near = reading.settled and not left and is_close_enough(trial, min(points.errors))
    answer, best = apart(as_point(trial.answer), points.at[points.best])
    if points.arrival is not None or near:
        detail = say(
            "your code returns {answer}, and its best evaluated point is {best}.",
            answer=answer,
            best=best,
        )
        text = say("Your run finds the minimiser, and returns another point.")
        # A run that ends too soon still finds the minimiser of a parabola.
        is_cause = not left and (mostly_found or points.arrival is None)
        rank = Rank.CAUSE if is_cause else Rank.COURSE
        return Course("wrong-return", text, at_end(trial, detail), rank)
    if left or is_stuck(trial):
        return None
    if not reading.settled and (course := _ends_on_a_repeat(trial, reading, method)):
        return course
    if not (reading.moves or _returns_a_step(trial, reading)) or reading.left is None:
        detail = say(
            "after {count} calls your code returns {answer}.", count=len(trial.log), answer=answer
        )
        text = say("Your run ends before its first step.")
        if reading.left and not reading.settled:
            detail = joined(detail, _either())
        return Course("stopped-early", text, at_end(trial, detail))
    detail = say(
        "your code stops and returns {answer}. {measure}: {size}, and eps is {eps}.",
        answer=answer,
        measure=method.measure,
        size=shown(reading.left, 3),
        eps=trial.eps,
    )
    if reading.settled:
        text = say("Your steps have become too short to gain while the minimum is still far.")
        return Course("stopped-early", text, at_end(trial, detail))
    text = say("Your run ends where the method, from the same calls, goes on.")
    return Course("stopped-early", text, at_end(trial, joined(detail, _either())))


def _either() -> Text:
    """A right test on wrong numbers leaves the same log as a wrong test."""
    return say(
        "The calls do not show whether your loop ends by another rule, or holds other points or "
        "values than they give."
    )


def _ends_on_a_repeat(trial: Trial, reading: Reading[Any], method: Method) -> Course | None:
    """A value taken at the wrong point may be what makes a right stopping test hold."""
    points, again, answer = points_of(trial), last_repeats(trial), as_point(trial.answer)
    call, due = points.calls[-1] + 1, reading.due
    looks_at_the_answer = again == [answer] and call + 1 == len(trial.log)
    habit = call - len(points) > RARE_REPEATS * len(points)
    if not (again and due and due.wanted) or looks_at_the_answer or habit or not reading.left:
        return None
    if as_point(trial.log.calls[call].point) in reading.offers:
        return None
    returns = say("Your code returns {answer}.", answer=apart(answer)[0])
    detail = joined(method.account(trial, due).state, returns, asks_again(trial))
    text = say(
        "Your run asks again for a known point where the method evaluates a new one, and ends "
        "short of eps."
    )
    return Course("stopped-early", text, Place(trial, points.step(len(points)), detail, (call,)))


def _returns_a_step(trial: Trial, reading: Reading[Any]) -> bool:
    """On an interval a step needs no call of its own, so the answer alone may show it."""
    offered = (abs(trial.answer - offer[0]) <= trial.eps for offer in reading.offers)
    return "x0" not in trial.case.arguments and any(offered)
