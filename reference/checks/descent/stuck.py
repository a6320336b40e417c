"""A run that spends its calls within one step: what its loop or its search does there."""

import numpy as np

from reference.arrays import Vector
from reference.checks.course import Course
from reference.checks.descent.departures import uphill_search, uphill_search_text
from reference.checks.places import Place, shown, told_apart
from reference.evidence.differences import DERIVATIVES
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.searches import calls_in_step, new_points
from reference.evidence.trial import Failure, Trial
from reference.text import Text, say

# A loop that ends by its own cap is stuck if it has made this many calls to no effect.
IDLE_CALLS = 20
# Of its first trial step: no honest search goes on below this.
NOTHING = 1e-7
SHORTEST_FIRST_TRIAL = 0.01
LAST_CALLS = 10
# Times the size of the last iterate. Calls that end this far from it have closed in on nothing.
FLOWN = 1e3
# Times the reference's calls. A run that is out of time with no more has spent it without calls.
USUAL_CALLS = 3

Reading = tuple[Text, Text, int]
"""The finding, its detail, and the call that shows it."""


def stuck(trial: Trial, path: Path) -> Course | None:
    """For a run whose calls mostly come after its last iterate."""
    step = len(path) + 1
    calls = calls_in_step(trial, path, step)
    at_limit = trial.failure is Failure.LIMIT
    few = len(trial.log) <= max(LAST_CALLS, USUAL_CALLS * len(trial.baseline.log))
    hangs = at_limit and few and not trial.out_of_calls
    if not (hangs or (2 * len(calls) > len(trial.log) and (at_limit or len(calls) >= IDLE_CALLS))):
        return None
    if not len(path) and (place := uphill_search(trial)):
        return Course("climbs", uphill_search_text(), place)
    text, detail, call = _hangs(trial) if hangs else _read(trial, path, calls)
    code = "stalls" if step > 1 else "never-moves"
    return Course(code, text, Place(trial, step, detail, (call,)))


def _starts_again(start: Vector, tried: Vector, count: int) -> tuple[Text, Text]:
    here, there = told_apart(start, tried)
    detail = say(
        "your code tries {point}, and then asks for the derivative at {start} again, {count} "
        "times in all.",
        point=there,
        start=here,
        count=count,
    )
    return say(
        "Your code tries other points, but keeps asking for the derivative at the same one."
    ), detail


def _goes_round(oracle: str) -> Text:
    return say(
        "A loop in your code goes round without changing the point that it passes to {oracle}.",
        oracle=oracle,
    )


def _hangs(trial: Trial) -> Reading:
    detail = say(
        "call {count}, at {point}, is the last one.",
        count=len(trial.log),
        point=shown(trial.log.calls[-1].point),
    )
    text = say("Your code stops making calls, and runs on until it meets a limit.")
    return text, detail, len(trial.log) - 1


def _read(trial: Trial, path: Path, calls: list[int]) -> Reading:
    start, log = path.points[-1], trial.log.calls
    firsts, points = new_points(trial, calls, start)
    asked = [k for k in calls if log[k].oracle in DERIVATIVES.values()]
    again = [k for k in asked if np.array_equal(log[k].point, start)]
    if not firsts:
        detail = say("all {count} calls are at {point}.", count=len(calls) + 1, point=shown(start))
        if len(again) > 1:
            return _goes_round(log[again[-1]].oracle), detail, calls[-1]
        return say("Your code keeps asking about one point, and about no other."), detail, calls[-1]
    reach = np.linalg.norm(points - start, axis=1)
    vanishes = reach < NOTHING * max(reach[0], SHORTEST_FIRST_TRIAL)
    # A loop that has dropped the result of a sound search may then search in vain.
    if len(again) > 1 and (ended := np.searchsorted(firsts, again[0]) - 1) >= 0:
        lower = path.problem.f(points[ended]) < path.values[-1]
        if lower and not vanishes[ended]:
            return *_starts_again(start, points[ended], len(again)), again[0]
    if vanishes[-1]:
        return _shrinks_away(trial, path, firsts)
    if len(again) > 1 and 2 * len(firsts) < len(calls):
        return *_starts_again(start, points[-1], len(again)), again[0]
    last = np.array([log[k].point for k in calls[-LAST_CALLS:]])
    latest = next((x for x in last[::-1] if not np.array_equal(x, start)), points[-1])
    here, there = told_apart(start, latest)
    detail = say(
        "after {count} calls from {start} your code is still trying points, last {point}.",
        count=len(calls),
        start=here,
        point=there,
    )
    flown = FLOWN * (1 + np.linalg.norm(start))
    closes_in = len(firsts) > LAST_CALLS and np.ptp(last, axis=0).max() < NOTHING * min(
        reach.max(), flown
    )
    if asked[-2:] == calls[-2:] and not np.ptp(last, axis=0).any() and len(calls) >= IDLE_CALLS:
        text = _goes_round(log[asked[-1]].oracle)
        if len(firsts) > 1 and np.all((points - start) @ path.gradients[-1] > 0):
            text = say("{problem} {advice}", problem=uphill_search_text(), advice=text)
    elif len(firsts) > LAST_CALLS and np.linalg.norm(last - start, axis=1).min() > flown:
        text = say("Your calls run far away, and go on there with no next step.")
        if not len(path) and asked == again:
            text = say("Your calls run far away, and no gradient is asked for but the first.")
    elif closes_in and not len(path) and asked == again:
        # No log tells these two apart.
        text = say(
            "Your calls close in on one point and stay there, and no gradient is asked for but "
            "the first."
        )
    elif closes_in:
        text = say("Your calls close in on one point, and go on there with no next step.")
    elif 2 * len(firsts) < len(calls) and asked == again:
        text = say(
            "Your code tries the same points again and again, and asks for no derivative at any "
            "of them."
        )
    elif 2 * len(firsts) < len(calls):
        text = say(
            "Your code tries the same points again and again, and its calls show no next step."
        )
    else:
        text = say("Your code keeps trying points, and its calls show no next step.")
    return text, detail, calls[-1]


def _shrinks_away(trial: Trial, path: Path, firsts: list[int]) -> Reading:
    tried = np.array([trial.log.calls[k].point for k in firsts])
    values, here = Path(path.problem, tried, []).values, path.problem.f(path.points[-1])
    lowest = int(np.argmin(values))
    if values[lowest] < here - 1e-12 * abs(here):
        text = say("Some of your trial points lower f, but your run goes on from none of them.")
    elif np.all((tried - path.points[-1]) @ path.gradients[-1] > 0):
        text, lowest = uphill_search_text(), 0
    else:
        text = say("Your trial steps shrink to nothing, and none of them lowers f.")
        lowest = 0
    start, point = told_apart(path.points[-1], tried[lowest])
    value, other = told_apart(here, values[lowest])
    detail = say(
        "f is {value} at {start}, and {other} at the trial point {point}.",
        value=value,
        start=start,
        other=other,
        point=point,
    )
    return text, detail, firsts[lowest]
