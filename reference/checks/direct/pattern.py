"""Hooke–Jeeves: every point is a trial of an exploration, or a pattern move."""

import math
from collections.abc import Sequence
from itertools import product

from reference.checks.direct.following import Account, Method, Readings, hold
from reference.checks.direct.showing import apart, joined
from reference.checks.places import shown, told_apart
from reference.checks.verdict import Verdict
from reference.evidence.direct.likeness import axis_moves, moves_from_records, pooled
from reference.evidence.direct.lines import LineDue, line_reading, searches_lines
from reference.evidence.direct.pattern import Exploration, PatternDue, on_axis, pattern_reading
from reference.evidence.direct.points import Point, Points, along, offset, points_of
from reference.evidence.trial import Trial
from reference.text import Text, say

STEPS, LINES = "steps", "line-searches"
# Of the points after a departure. The method's trials are about 0.7, and a line search's 0.1.
FEWEST_TRIALS = 0.35
# Of all the points. With pattern moves at most 0.9 lie along an axis from a best point.
NO_PATTERN = 0.98


def _form(trials: Sequence[Trial]) -> str:
    return LINES if 2 * sum(map(searches_lines, trials)) > len(trials) else STEPS


def _readings(trials: Sequence[Trial]) -> Readings:
    read = line_reading if _form(trials) == LINES else pattern_reading
    return {trial: read(trial) for trial in trials}


def explorations(trials: Sequence[Trial], *, forms: frozenset[str]) -> Verdict:
    readings = _readings(trials)

    def alike(left: list[Trial]) -> bool:
        counts = [axis_moves(t, due.index) for t in left if (due := readings[t].due)]
        return _form(trials) == STEPS and pooled(counts) >= FEWEST_TRIALS

    other, left = None, [trial for trial in trials if readings[trial].departs]
    if 2 * len(left) > len(trials) and pooled(list(map(moves_from_records, left))) >= NO_PATTERN:
        other = say(
            "Your run shows no pattern moves: its points lie along the axes from the best ones "
            "so far."
        )
    elif LINES not in forms and _form(trials) == LINES:
        other = say("Your explorations are line searches. This assignment asks for trial steps.")
    elif STEPS not in forms and _form(trials) == STEPS:
        other = say("Your explorations are trial steps. This assignment asks for line searches.")
    verdict = hold(readings, HOOKE_JEEVES, other=other, alike=alike, fewest_moves=2)
    moves = {trial: reading.moves for trial, reading in readings.items()}
    verdict.measure("explorations", say("Explorations that follow the method, up to eps"), moves)
    return verdict


def _account(trial: Trial, due: PatternDue | LineDue) -> Account:
    if isinstance(due, LineDue):
        return _next_line(due)
    points, state = points_of(trial), due.state
    own = points.at[due.index : due.index + 1]
    wanted = apart(due.wanted, *own)[0] if due.wanted else ""
    if due.move == "start":
        begins = say("the method begins with the value at {point}.", point=wanted)
        return Account(
            say("Your run begins neither with the value at x0 nor with a whole line search."),
            begins,
        )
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
        fault = say(
            "After an exploration that fails, your run does not try a shorter step from the base."
        )
        return Account(fault, rule, _as_a_trial(points, due), omits=True)
    anchor = points.at[state.anchor or 0]
    remark = _as_a_trial(points, due) or _as_a_pattern(points, due)
    account = _no_pattern(anchor, points.at[state.base], wanted)
    if end := _other_end(points, due, anchor):
        fault = say("Your next point fits an exploration that ends elsewhere than its trials lead.")
        remark = say("That is the pattern move if the exploration has ended at {point}.", point=end)
        account = account._replace(fault=fault)
    return account._replace(remark=remark)


def _other_end(points: Points, due: PatternDue, anchor: Point) -> str | None:
    """A point that trials from the old base can reach, and whose pattern move is the run's."""
    if due.index >= len(points):
        return None
    move = offset(anchor, points.at[due.index])
    end = along(anchor, move, 1 / (1 + (due.state.factor or 1.0)))
    moves = zip(offset(anchor, end), due.state.steps.sizes, strict=True)
    reached = all(min(abs(d), abs(abs(d) - size)) <= 4 * points.same for d, size in moves)
    return apart(end)[0] if reached else None


def _no_pattern(old: Point, base: Point, wanted: str) -> Account:
    before, now = apart(old, base)
    rule = say(
        "by the values of your calls, the method moves its base from {old} to {base}. So it makes "
        "a pattern move further along that line, such as to {point}.",
        old=before,
        base=now,
        point=wanted,
    )
    fault = say("Your calls find a better base, and your next point is not its pattern move.")
    return Account(fault, rule, omits=True)


def _next_line(due: LineDue) -> Account:
    elsewhere = say("Your run goes on from a point that is not the best of its last line search.")
    if due.wanted:
        account = _no_pattern(due.base, due.start, apart(due.wanted)[0])
        if not due.own_start:
            return account
        remark = say(
            "That is the pattern move if the exploration has ended at {point}.",
            point=apart(due.own_start, due.start)[0],
        )
        return Account(elsewhere, account.state, remark)
    rule = say(
        "the best point of your last search is {point}. From there the method searches along "
        "axis {axis}.",
        point=apart(due.start)[0],
        axis=due.axis + 1,
    )
    if due.own_start:
        remark = say(
            "That lies along this axis from {point}, a worse point of the last line.",
            point=apart(due.own_start, due.start)[0],
        )
        return Account(elsewhere, rule, remark)
    return Account(say("One of your searches is not on the method's next line."), rule)


def _trial(points: Points, due: PatternDue, way: Exploration, wanted: str) -> Account:
    state = due.state
    stands = say(
        "by the values of your calls, the method's exploration stands at {point}, and the value "
        "to beat is {value}.",
        point=apart(way.point)[0],
        value=shown(way.level, 7),
    )
    fault = say("One of your points is not the exploration's next trial.")
    if state.after == "pattern" and state.other is not None and state.other != way.at == state.base:
        value, least = told_apart(points.values[state.other], points.values[state.base])
        stands = say(
            "the method's pattern move, with any exploration after it, leads to {other}, where f "
            "is {value}. That is no better than {least} at the base, so the method explores from "
            "the base, {point}.",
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
    return Account(
        fault, joined(stands, rule), _as_a_trial(points, due) or _as_a_pattern(points, due)
    )


def _as_a_trial(points: Points, due: PatternDue) -> Text | None:
    """From where the method stands, or else by the run's own step from a recent point."""
    if due.index >= len(points):
        return None
    own, sizes = points.at[due.index], due.state.steps.sizes
    stands = due.exploration.at if due.exploration else due.state.base
    recent = range(due.index - 1, max(due.index - 2 * len(own) - 3, -1), -1)
    for k in (stands, *recent, due.state.base, due.state.other):
        if k is None or not (move := on_axis(points.at[k], own, 4 * points.same)):
            continue
        unshown = k == due.state.base and not sizes[move[0]]
        if (
            unshown
            or k in (stands, due.state.other)
            or math.isclose(abs(move[1]), sizes[move[0]], rel_tol=1e-6)
        ):
            return say(
                "That is a move by {step} along axis {axis} from {point}, where f is {value}.",
                step=shown(move[1]),
                axis=move[0] + 1,
                point=apart(points.at[k])[0],
                value=shown(points.values[k], 7),
            )
    return None


def _as_a_pattern(points: Points, due: PatternDue) -> Text | None:
    """With the run's own factor, from a base through the end of a recent exploration."""
    if due.index >= len(points):
        return None
    state, own = due.state, points.at[due.index]
    recent = range(due.index - 1, max(due.index - 2 * len(own) - 2, -1), -1)
    for old, new in product((state.anchor, state.base, state.other, 0), recent):
        if old is None or old == new:
            continue
        move = offset(points.at[old], points.at[new])
        if math.dist(along(points.at[new], move, state.factor or 1.0), own) <= 4 * points.same:
            start, through = apart(points.at[old], points.at[new])
            return say(
                "That is the pattern move from {old}, where f is {value}, through {point}, where "
                "it is {other}.",
                old=start,
                value=shown(points.values[old], 7),
                point=through,
                other=shown(points.values[new], 7),
            )
    return None


HOOKE_JEEVES = Method(_readings, _account, say("The step of the last exploration"))
