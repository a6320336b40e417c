"""Nelder–Mead: every point follows from the run's own simplex."""

import math
from collections.abc import Sequence

from reference.checks.direct.following import Account, Method, hold
from reference.checks.direct.showing import apart, joined
from reference.checks.places import shown, told_apart
from reference.checks.verdict import Verdict
from reference.evidence.direct.likeness import line_moves, pooled, reflections
from reference.evidence.direct.points import Points, along, offset, place_on, points_of
from reference.evidence.direct.simplex import simplex_readings
from reference.evidence.direct.simplex_moves import (
    COEFFICIENTS,
    Line,
    Simplex,
    SimplexDue,
    centroid,
    line_of,
    replaced,
)
from reference.evidence.trial import Trial
from reference.text import Text, say

# Of the points after a departure. The method's expansions and contractions are about 0.4.
FEWEST_LINE_MOVES = 0.15
# A wrong expansion or contraction leaves about 0.15, and a regular simplex has 0.09. Powell's
# method has 0.14, but no reflections.
WITH_ONE_MOVE_LOST, FEWEST_REFLECTIONS = 0.12, 0.15


def iterations(trials: Sequence[Trial]) -> Verdict:
    readings = simplex_readings(trials)

    def alike(left: list[Trial]) -> bool:
        starts = [(t, due.index) for t in left if (due := readings[t].due)]
        on_lines = pooled([line_moves(*each) for each in starts])
        if on_lines >= FEWEST_LINE_MOVES or on_lines < WITH_ONE_MOVE_LOST:
            return on_lines >= FEWEST_LINE_MOVES
        return pooled([reflections(*each) for each in starts]) >= FEWEST_REFLECTIONS

    verdict = hold(readings, NELDER_MEAD, other=None, alike=alike, fewest_moves=5)
    moves = {trial: reading.moves for trial, reading in readings.items()}
    verdict.measure("iterations", say("Iterations that follow the method, up to eps"), moves)
    return verdict


def _account(trial: Trial, due: SimplexDue) -> Account:
    points = points_of(trial)
    if due.line is None or due.wanted is None:
        state = say(
            "the method needs {count} first vertices that do not lie in one hyperplane.",
            count=trial.case.arguments["x0"].size + 1,
        )
        return Account(say("Your first points do not make a simplex."), state)
    wanted = apart(due.wanted, *points.at[due.index : due.index + 1])[0]
    if due.move == "reflection":
        return _reflection(points, due, due.line, wanted)
    values = sorted(points.values[k] for k in due.simplex.vertices)
    shown_values = told_apart(*values, *(points.values[k] for k in due.tried))
    state = say(
        "f is {values} at the vertices, and {value} at the reflected point {point}.",
        values=", ".join(shown_values[: len(values)]),
        value=shown_values[len(values)],
        point=apart(points.at[due.tried[0]])[0],
    )
    if due.move == "shrink":
        failed = None
        if len(due.tried) > 1:
            failed = say("The contraction gives {value}, and fails.", value=shown_values[-1])
        best = points.at[min(due.simplex.vertices, key=points.values.__getitem__)]
        rule = say(
            "So the method shrinks towards {best}, and evaluates each new vertex, such as {point}.",
            best=apart(best)[0],
            point=wanted,
        )
        fault = say("Your simplex does not shrink as the method's does.")
        return Account(fault, joined(state, failed, rule), omits=True)
    if due.move == "expansion":
        fault = say(
            "After a reflection that beats every vertex, your next point is not the expansion."
        )
        rule = say("So the method tries the expansion, {point}.", point=wanted)
    else:
        fault = say("After a poor reflection, your next point is not the method's contraction.")
        rule = say("So the method tries the inside contraction, {point}.", point=wanted)
        before = due.simplex.before
        if due.move == "inside" and (not before or any(not f.worse for f in before[0].forms)):
            fault = say(
                "After a poor reflection, your next point is neither a contraction nor a shrink."
            )
        if (outside := _outside_for_inside(points, due, due.line)) is not None:
            fault = say("After a poor reflection, your next point is not the method's contraction.")
            if not before or any(form.worse == ("inside",) for form in before[0].forms):
                remark = _on_the_line(points, outside, due.line)
                return Account(fault, joined(state, rule), remark, outside)
            remark = say(
                "Since the reflection it has tried the outside contraction, {point}, and not the "
                "inside one.",
                point=apart(points.at[outside])[0],
            )
            return Account(fault, joined(state, rule), remark)
        if due.move == "outside":
            rule = say("So the method tries the outside contraction, {point}.", point=wanted)
    free = None
    if due.move not in dict(due.simplex.known):
        free = say("That is with the usual coefficient, since your run has not shown its own.")
        if due.move == "outside":
            free = joined(free, say("The inside contraction would serve too."))
    return Account(fault, joined(state, rule, free), _on_the_line(points, due.index, due.line))


def _outside_for_inside(points: Points, due: SimplexDue, line: Line) -> int | None:
    """It reads as the first of two contractions. Unless the run has shown that form before, it is
    the point that departs."""
    index = due.tried[0] + 1
    poor = points.values[due.tried[0]] >= points.values[line.worst]
    if not (poor and due.move == "inside" and index < due.simplex.index):
        return None
    t = place_on(line.centroid, line.direction, points.at[index], line.within)
    return index if t and t > 0 else None


def _on_the_line(points: Points, index: int, line: Line) -> Text | None:
    if index >= len(points):
        return None
    t = place_on(line.centroid, line.direction, points.at[index], line.within)
    if t is None:
        return None
    return say(
        "That is c + t·(c − worst) with t = {t}, where c is the centroid {centroid}.",
        t=shown(t, 3),
        centroid=apart(line.centroid)[0],
    )


def _reflection(points: Points, due: SimplexDue, line: Line, wanted: str) -> Account:
    simplex, values = due.simplex, points.values
    state = say(
        "the method has the vertices {vertices}. It reflects the worst, {worst}, through the "
        "centroid of the others, to {point}.",
        vertices=", ".join(apart(*(points.at[k] for k in simplex.vertices))),
        worst=apart(points.at[line.worst])[0],
        point=wanted,
    )
    fault = say("One of your points is not the reflection of the worst vertex.")
    if due.index >= len(points):
        return Account(fault, state)
    own = points.at[due.index]
    # An extra point on the last line comes first, unless such points are the code's habit.
    extra = _still_on_the_line(points, due, state)
    if extra and not simplex.spare:
        return extra
    if simplex.before and (found := _after_another_iteration(points, due, *simplex.before)):
        return Account(found[0] or fault, state, found[1])
    if (
        vertex := next(
            (k for k in simplex.vertices if _reflects(points, due, simplex.vertices, k)), None
        )
    ) is not None:
        own_value, worst_value = told_apart(values[vertex], values[line.worst])
        remark = say(
            "That is the reflection of {point}, where f is {value}. At the worst vertex it "
            "is {other}.",
            point=apart(points.at[vertex])[0],
            value=own_value,
            other=worst_value,
        )
        return Account(
            say("Your run reflects a vertex that is not the worst by the values of your calls."),
            state,
            remark,
        )
    centre = centroid(points, simplex.vertices)
    if (
        math.dist(along(centre, offset(points.at[line.worst], centre), _alpha(due)), own)
        <= line.within
    ):
        remark = say("That is the reflection through the centroid of all the vertices.")
        return Account(fault, state, remark)
    return extra or Account(fault, state, _on_the_line(points, due.index, line))


def _still_on_the_line(points: Points, due: SimplexDue, state: Text) -> Account | None:
    """A wrong comparison leads there, and so does a right point that is kept with a wrong value."""
    simplex = due.simplex
    if not simplex.before or simplex.index == due.index:
        return None
    before, last = simplex.before
    if not (remark := _on_the_line(points, simplex.index, last)):
        return None
    if len(kept := [k for k in simplex.vertices if k not in before.vertices]) == 1:
        newest = say(
            "The method's newest vertex is {point}, where f is {value}. At the other vertices f "
            "is {values}.",
            point=apart(points.at[kept[0]])[0],
            value=shown(points.values[kept[0]], 7),
            values=", ".join(shown(points.values[k], 7) for k in simplex.vertices if k != kept[0]),
        )
        remark = joined(remark, newest)
    text = say(
        "By the values of your calls an iteration is over, but your next point is still on its "
        "line."
    )
    return Account(text, state, remark, simplex.index)


def _alpha(due: SimplexDue) -> float:
    return dict(due.simplex.known).get("reflection", COEFFICIENTS["reflection"][1])


def _reflects(points: Points, due: SimplexDue, vertices: tuple[int, ...], vertex: int) -> bool:
    line = line_of(points, vertices, vertex)
    reflected = along(line.centroid, line.direction, _alpha(due))
    return math.dist(reflected, points.at[due.index]) <= line.within


def _after_another_iteration(
    points: Points, due: SimplexDue, before: Simplex, last: Line
) -> tuple[Text | None, Text] | None:
    """The fault, if it has a name, and how the last iteration would have to end for this point."""
    simplex, values, own = due.simplex, points.values, points.at[due.index]
    kept = [k for k in simplex.vertices if k not in before.vertices]
    for new in (k for k in range(before.index, due.index) if len(kept) == 1 and k != kept[0]):
        vertices = replaced(before.vertices, last.worst, new)
        if _reflects(points, due, vertices, max(vertices, key=values.__getitem__)):
            own_value, due_value = told_apart(values[new], values[kept[0]])
            remark = say(
                "That is the reflection if the last iteration has kept {own}, where f is "
                "{value}. The method keeps {point}, where f is {other}.",
                own=apart(points.at[new])[0],
                value=own_value,
                point=apart(points.at[kept[0]])[0],
                other=due_value,
            )
            return None, joined(
                remark, say("The right vertex with a wrong value can lead there too.")
            )
    for old in (k for k in before.vertices if len(kept) == 1 and k != last.worst):
        vertices = replaced(before.vertices, old, kept[0])
        if _reflects(points, due, vertices, max(vertices, key=values.__getitem__)):
            point, gone, worst = apart(*(points.at[k] for k in (kept[0], old, last.worst)))
            remark = say(
                "That is the reflection if {point} has replaced {old}, and not the worst vertex, "
                "{worst}.",
                point=point,
                old=gone,
                worst=worst,
            )
            return say("Your next point fits a simplex that has lost the wrong vertex."), remark
    best = points.at[min(before.vertices, key=values.__getitem__)]
    edges = (offset(best, points.at[k]) for k in before.vertices)
    if len(kept) == 1 and any(0 < (place_on(best, e, own, last.within) or 0) < 1 for e in edges):
        remark = say(
            "That lies on an edge of the simplex before, as after a shrink. The method has "
            "kept {point} there, where f is {value}.",
            point=apart(points.at[kept[0]])[0],
            value=shown(values[kept[0]]),
        )
        return None, remark
    return None


NELDER_MEAD = Method(simplex_readings, _account, say("The range of f over the vertices"))
