"""Hooke–Jeeves: every point is a trial of an exploration, or a pattern move."""

import math
from collections.abc import Sequence

from reference.checks.direct.following import Account, Method, Readings, hold
from reference.checks.direct.showing import apart, joined
from reference.checks.places import shown, told_apart
from reference.checks.verdict import Verdict
from reference.evidence.direct.likeness import axis_moves, moves_from_records
from reference.evidence.direct.pattern import Exploration, PatternDue, on_axis, pattern_reading
from reference.evidence.direct.points import Points, points_of
from reference.evidence.trial import Trial
from reference.text import Text, say

# Of the points after a departure. The method's trials are about 0.7, and a line search's 0.1.
FEWEST_TRIALS = 0.35
# Of all the points. With pattern moves at most 0.9 lie along an axis from a best point.
NO_PATTERN = 0.98


def _readings(trials: Sequence[Trial]) -> Readings:
    return {trial: pattern_reading(trial) for trial in trials}


def _share(counts: list[tuple[int, int]]) -> float:
    return sum(count for count, _ in counts) / max(sum(total for _, total in counts), 1)


def explorations(trials: Sequence[Trial]) -> Verdict:
    readings = _readings(trials)

    def alike(left: list[Trial]) -> bool:
        counts = [axis_moves(t, due.index) for t in left if (due := readings[t].due)]
        return _share(counts) >= FEWEST_TRIALS

    other, left = None, [trial for trial in trials if readings[trial].departs]
    if 2 * len(left) > len(trials) and _share(list(map(moves_from_records, left))) >= NO_PATTERN:
        other = say(
            "Your run shows no pattern moves: its points lie along the axes from the best ones so far."
        )
    verdict = hold(readings, HOOKE_JEEVES, other=other, alike=alike, fewest_moves=3)
    moves = {trial: reading.moves for trial, reading in readings.items()}
    verdict.measure("explorations", say("Explorations that follow the method, up to eps"), moves)
    return verdict


def _account(trial: Trial, due: PatternDue) -> Account:
    points, state = points_of(trial), due.state
    own = points.at[due.index : due.index + 1]
    wanted = apart(due.wanted, *own)[0] if due.wanted else ""
    if due.move == "start":
        begins = say("the method begins with the value at {point}.", point=wanted)
        return Account(say("Your run makes no call at x0, where the method begins."), begins)
    if due.exploration:
        return _trial(points, due, due.exploration, wanted)
    base = apart(points.at[state.base])[0]
    if due.move == "shrink":
        rule = say(
            "no trial about the base {base} with the step {step} is better. So the method tries a "
            "shorter step, such as to {point}.",
            base=base,
            step=shown(state.steps.sizes[due.axis]),
            point=wanted,
        )
        fault = say("After an exploration that fails, your run does not try a shorter step from the base.")
        return Account(fault, rule, _as_a_trial(points, due))
    rule = say(
        "the base has moved from {old} to {base}. So the method makes a pattern move further along "
        "that line, such as to {point}.",
        old=apart(points.at[state.anchor or 0])[0],
        base=base,
        point=wanted,
    )
    fault = say("After an exploration that succeeds, your next point is not the pattern move.")
    return Account(fault, rule, _as_a_trial(points, due))


def _trial(points: Points, due: PatternDue, way: Exploration, wanted: str) -> Account:
    state = due.state
    stands = say(
        "the exploration stands at {point}, and the value to beat is {value}.",
        point=apart(way.point)[0],
        value=shown(way.level, 7),
    )
    fault = say("One of your points is not the exploration's next trial.")
    if state.after == "pattern" and state.other not in (None, state.base) and way.at == state.base:
        assert state.other is not None
        value, least = told_apart(points.values[state.other], points.values[state.base])
        stands = say(
            "the pattern move has led to {other}, where f is {value}. That is no better than "
            "{least} at the base, so the method explores from the base, {point}.",
            other=apart(points.at[state.other])[0],
            value=value,
            least=least,
            point=apart(way.point)[0],
        )
    rule = say("Its next trial is along axis {axis}.", axis=due.axis + 1)
    if wanted:
        rule = say(
            "Its next trial is along axis {axis} with the step {step}, at {point}.",
            axis=due.axis + 1,
            step=shown(state.steps.sizes[due.axis]),
            point=wanted,
        )
    return Account(fault, joined(stands, rule), _as_a_trial(points, due))


def _as_a_trial(points: Points, due: PatternDue) -> Text | None:
    """From where the method stands, or else by the run's own step from a recent point."""
    if due.index >= len(points):
        return None
    own, sizes = points.at[due.index], due.state.steps.sizes
    stands = due.exploration.at if due.exploration else due.state.base
    recent = range(due.index - 1, max(due.index - 2 * len(own) - 3, -1), -1)
    for k in (stands, *recent, due.state.base):
        if k is None or not (move := on_axis(points.at[k], own, 4 * points.same)):
            continue
        if k == stands or math.isclose(abs(move[1]), sizes[move[0]], rel_tol=1e-6):
            return say(
                "That is a move by {step} along axis {axis} from {point}, where f is {value}.",
                step=shown(move[1]),
                axis=move[0] + 1,
                point=apart(points.at[k])[0],
                value=shown(points.values[k], 7),
            )
    return None


HOOKE_JEEVES = Method(_readings, _account, say("The step of the last exploration"))
