"""L-BFGS: each direction is that of the newest m pairs, and each step lowers f."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from reference.checks.descent.departures import first_departure, wrong_direction
from reference.checks.descent.neighbours import neighbour
from reference.checks.descent.recurrence import measure_share
from reference.checks.large_scale.searches import require_descent, with_stray_calls
from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import WRONG_METHOD, Rank, Verdict
from reference.checks.whole_runs import code_of_departure, require_the_way, several
from reference.evidence.iterates.reading import meets_eps
from reference.evidence.large_scale.lines import ALONG, aimed_path, angle
from reference.evidence.large_scale.pairs import History, Kind, Loops, Step, replay
from reference.evidence.trial import Trial
from reference.text import Text, say

# Of the runs that depart. A slip can make a run so wild that rounding hides it.
NAMED_SHARE = 0.8
# The sizes that code fixes in place of m.
FIXED_SIZES = (*range(1, 9), 10, 15, 20)
# Steps in a row that the next trial point undoes. A search may look back at its start once.
UNDONE = 2

Slip = tuple[str, Text, Loops]
Replays = Mapping[Trial, list[Step]]


def limited(trials: Sequence[Trial]) -> Verdict:
    verdict = _judge(trials)
    places = {t: place for t in trials if not meets_eps(t) and (place := _turns_back(t))}
    if verdict.notes or 2 * len(places) <= len(trials):
        return with_stray_calls(verdict, trials)
    text = say(
        "After a step, your next trial point undoes it: the direction is −s. The two loops give "
        "that direction when the newest pair's y is the gradient itself, and not its change."
    )
    verdict.fault(places, 1.0, "wrong-update", text, first_place(places, places.get), Rank.CAUSE)
    return verdict


def _turns_back(trial: Trial) -> Place | None:
    """Such steps keep to one line, so the path reads them as one search."""
    log = trial.log.calls
    asked = [k for k, call in enumerate(log[:-1]) if call.oracle == "grad"][: UNDONE + 1]
    if len(asked) <= UNDONE:
        return None
    points = np.array([log[k].point for k in asked])
    steps = np.diff(points, axis=0)
    for k, start, end, step in zip(asked[1:], points, points[1:], steps, strict=False):
        later = (call.point for call in log[k + 1 :] if not np.array_equal(call.point, end))
        back = np.linalg.norm(next(later, end) - start) < ALONG * np.linalg.norm(step)
        if not back or angle(step, steps[0]) > ALONG:
            return None
    detail = say(
        "your code asks for the gradient at {point}, and then tries {start} again.",
        point=shown(points[1]),
        start=shown(points[0]),
    )
    return Place(trial, 2, detail, (asked[1],))


def _judge(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    replays = {trial: replay(trial, Loops()) for trial in trials if len(aimed_path(trial))}
    if not require_the_way(verdict, trials, "grad") or not replays:
        return verdict
    following = {trial: _following(trial, steps) for trial, steps in replays.items()}
    measure_share(verdict, following)
    departing = {trial: replays[trial] for trial, each in following.items() if not each.all()}
    if not several(departing, replays):
        require_descent(verdict, trials)
        return verdict
    place = first_departure(following, lambda trial, step: _place(trial, replays[trial], step))
    assert place
    if named := neighbour(map(aimed_path, replays)):
        verdict.fault(trials, 0.0, WRONG_METHOD, named, place)
    elif slip := next((each for each in _slips() if _explains(each[2], departing, place)), None):
        code, text, loops = slip
        verdict.fault(
            trials, 0.0, code, text, _scaled(place, loops) if loops.any_scaling else place
        )
    elif all(step.kind is not Kind.UNEXPLAINED for each in replays.values() for step in each):
        text = say("Your run drops its pairs, although they are sound, more often than it may.")
        cleared = all(_only_restarts(trial) for trial in departing)
        verdict.fault(trials, 0.0, "needless-restart" if cleared else WRONG_METHOD, text, place)
    else:
        text = say("Your directions leave those of the two loops on your own last m pairs.")
        if 2 * len(departing) < len(replays) and all(map(_after_weak_pair, departing.values())):
            advice = say(
                "That happens only soon after a pair whose sᵀy is so small that Powell's rule may "
                "damp it. Neither the pair as it is nor the damped one gives your direction."
            )
            text = say("{problem} {advice}", problem=text, advice=advice)
        verdict.fault(trials, 0.0, code_of_departure(following), text, place)
    return verdict


def _following(trial: Trial, steps: list[Step]) -> np.ndarray:
    """Steps that were not read count against the run."""
    unread = len(aimed_path(trial)) - len(steps)
    return np.array([not step.departs for step in steps] + [False] * unread)


def _after_weak_pair(steps: list[Step]) -> bool:
    """A free γ may hide a wrong pair for one step."""
    k = next((k for k, step in enumerate(steps) if step.departs), 0)
    return any(step.after_weak_pair for step in steps[max(k - 1, 0) : k + 1])


def _only_restarts(trial: Trial) -> bool:
    steps = replay(trial, Loops(), patience=len(aimed_path(trial)))
    return all(step.kind is not Kind.UNEXPLAINED for step in steps)


def _place(trial: Trial, steps: list[Step], step: int) -> Place:
    due = np.array([each.due for each in steps])
    place = wrong_direction(trial, aimed_path(trial).first(step), step, due[:step])
    if not (count := steps[step - 1].pairs):
        return place
    memory = say(
        "Pairs in the method's memory here: {count}, with m = {m}.",
        count=count,
        m=trial.case.arguments["m"],
    )
    return _with(place, memory)


def _scaled(place: Place, loops: Loops) -> Place:
    step = replay(place.trial, loops)[(place.step or 1) - 1]
    return _with(
        place,
        say(
            "Your direction has γ = {own}, where sᵀy/yᵀy is {usual}.",
            own=shown(step.scaling, 4),
            usual=shown(step.usual_scaling, 4),
        ),
    )


def _explains(loops: Loops, departing: Replays, place: Place) -> bool:
    """A slip is named if it gives the step that is shown, and nearly all the runs whole."""
    steps = replay(place.trial, loops, patience=1)
    if len(steps) < (step := place.step or 1) or steps[step - 1].kind is not Kind.FOLLOWS:
        return False
    # With one pair and a free γ, any slip can be made to give the second step.
    usual = steps[-1].usual_scaling
    if len(steps) <= 2 and not np.isclose(abs(steps[-1].scaling), [1, usual, 1 / usual]).any():
        return False
    spare = (1 - NAMED_SHARE) * len(departing)
    for trial in departing:
        if (spare := spare - replay(trial, loops, patience=1)[-1].departs) < 0:
            return False
    return True


def _newest(history: History, m: int, *, more: int = 0, size: int | None = None) -> History:
    return history[-(size or m + more) :]


def _slips() -> Iterator[Slip]:
    text = say("Your directions are those of a memory of m − 1 pairs.")
    yield "wrong-memory", text, Loops(partial(_newest, more=-1))
    text = say("Your directions are those of a memory of m + 1 pairs.")
    yield "wrong-memory", text, Loops(partial(_newest, more=1))
    text = say("Your directions are those of full BFGS: no pair is ever forgotten.")
    yield WRONG_METHOD, text, Loops(lambda history, m: history)
    text = say("Your directions are those of a full memory that keeps its oldest pairs.")
    yield "wrong-memory", text, Loops(lambda history, m: history[:m])
    yield "wrong-memory", text, Loops(lambda history, m: history[:-1][: m - 1] + history[-1:])
    for size in FIXED_SIZES:
        text = say(
            "Your directions are those of a memory of size {size}, whatever m is.", size=size
        )
        yield "wrong-memory", text, Loops(partial(_newest, size=size))
    text = say("Your directions are those of a second loop that runs from the newest pair.")
    yield "wrong-update", text, Loops(second_order=-1)
    text = say("Your directions are those of a first loop that runs from the oldest pair.")
    yield "wrong-update", text, Loops(first_order=1)
    text = say("Your directions are those of two loops that take the oldest pair for the newest.")
    yield "wrong-update", text, Loops(first_order=1, second_order=-1)
    text = say("Your directions are those of a second loop that gives each pair another pair's a.")
    yield "wrong-update", text, Loops(mismatched=True)
    text = say("Your directions are those of a first loop that adds a·y, or leaves q as it is.")
    for sign in (1, 0):
        yield "wrong-update", text, Loops(signs=(sign, 1, -1))
    text = say("Your directions are those of a second loop whose weight for s is not a − b.")
    for signs in ((-1, 1, 1), (-1, -1, 1), (-1, 0, -1), (-1, 1, 0)):
        yield "wrong-update", text, Loops(signs=signs)
    text = say("Your directions are those of pairs in which s and y have changed places.")
    yield "wrong-update", text, Loops(exchanged=True)
    text = say("Your directions are those of pairs that hold the direction in place of the step.")
    yield "wrong-update", text, Loops(stores_direction=True)
    text = say("Your directions fit the two loops only with a γ that is not accepted.")
    yield "wrong-scaling", text, Loops(any_scaling=True)


def _with(place: Place, more: Text) -> Place:
    return replace(place, detail=say("{problem} {advice}", problem=place.detail, advice=more))
