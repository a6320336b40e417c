"""A run's faults, and what they cost once all the runs are read."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reference.checks.places import Place, Steps, rows_to, shown, told_apart
from reference.checks.stochastic.progress import SAME_START
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.nonsmooth.geometry import length, same
from reference.evidence.nonsmooth.run import Run, share_left
from reference.evidence.trial import Failure, Trial
from reference.text import Text, say

# The steps are of the method's kind, with a wrong number in them.
FLAWED = 0.5
# The run is right, and the wrong one of its points is returned.
WRONG_POINT = 0.8
# A start that has closed this much of the gap was found in another way.
HEAD_START = 0.1


class Fault(NamedTuple):
    code: str
    text: Text
    place: Place
    mark: float = 0.0


def charged(trials: Sequence[Trial], find: Callable[[Trial], Iterable[Fault | None]]) -> Verdict:
    """Runs that leave the method are another method if they are at least half of all. A wrong
    point is right by luck in the other runs, so it costs the same in all."""
    verdict = Verdict()
    faults = [fault for trial in trials for fault in find(trial) if fault]
    foreign = {fault.place.trial for fault in faults if fault.code == WRONG_METHOD}
    for code, text, place, mark in faults:
        named = DEPARTS if code == WRONG_METHOD and 2 * len(foreign) < len(trials) else code
        verdict.fault(place.trial, mark, named, text, place)
    if any(fault.code == "wrong-return" for fault in faults):
        verdict.marks = {trial: min(verdict.mark(trial), WRONG_POINT) for trial in trials}
    return verdict


def beside(
    trial: Trial, step: int, detail: Text, call: int, quantity: Text, own: Steps, right: object
) -> Place:
    """`own` begins at step 1, and is right up to this step."""
    return Place(
        trial, step, detail, (call,), quantity, rows_to(step, own, [*own[: step - 1], right])
    )


def unused(trial: Trial, *oracles: str) -> Fault | None:
    """An exception may have come before the first call."""
    counts = trial.log.counts()
    missing = next((name for name in oracles if not counts[name]), None)
    if (
        missing is None
        or not len(trial.log)
        or trial.failure in (Failure.OTHER, Failure.ARITHMETIC)
    ):
        return None
    text = say("Your code never calls {oracle}, which each step needs.", oracle=missing)
    last = trial.log.calls[-1]
    detail = say(
        "the last of your {count} calls asks for {oracle} at {point}.",
        count=len(trial.log),
        oracle=last.oracle,
        point=shown(last.point),
    )
    return Fault(WRONG_METHOD, text, Place(trial, None, detail, (len(trial.log) - 1,)))


def wrong_start(trial: Trial, run: Run, oracle: str) -> Fault | None:
    x0 = trial.case.arguments["x0"]
    if not len(run.points) or length(run.points[0] - x0) <= SAME_START:
        return None
    own, start = told_apart(run.points[0], x0)
    detail = say(
        "your first step asks for {oracle} at {point}, and x0 is {start}.",
        oracle=trial.log.calls[run.calls[0]].oracle,
        point=own,
        start=start,
    )
    text, place = say("Your run does not begin at x0."), Place(trial, 1, detail, (run.calls[0],))
    earlier = trial.log.calls[: run.calls[0]]
    if any(call.oracle == "grad" and same(np.asarray(call.point), x0) for call in earlier):
        text = say("Your run moves away from x0 without a step that uses {oracle}.", oracle=oracle)
        detail = say(
            "the first step with {oracle} sets out from {point}, and x0 is {start}.",
            oracle=oracle,
            point=own,
            start=start,
        )
        return Fault(WRONG_METHOD, text, Place(trial, 1, detail, (run.calls[0],)))
    if abs(share_left(trial, run.points[0])) <= HEAD_START:
        return Fault(WRONG_METHOD, text, place)
    return Fault("start-not-evaluated", text, place, FLAWED)


def stray_answer(trial: Trial, run: Run, text: Text, *, foreign: bool) -> Fault:
    answer, last = told_apart(trial.answer, run.points[-1])
    detail = say(
        "the last iterate that your calls show is {last}, and the answer is {answer}.",
        last=last,
        answer=answer,
    )
    place = Place(trial, run.steps or None, detail, (run.calls[-1],))
    if foreign:
        return Fault(WRONG_METHOD, say("No step leads to the answer."), place)
    return Fault("wrong-return", text, place, WRONG_POINT)
