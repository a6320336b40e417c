"""Where a run leaves the projected gradient method, and what it does there instead."""

import numpy as np

from reference.arrays import Vector
from reference.checks.course import Course
from reference.checks.places import Place, rows_to, shown, told_apart
from reference.checks.verdict import Rank
from reference.evidence.constrained.projections import OFF_LINE, Visit, multiple_of, walk_of
from reference.evidence.constrained.searches import gradient_points
from reference.evidence.trial import Trial
from reference.text import Text, say

# The statement's constant step, to show beside a run that has no α of its own.
USUAL_ALPHA = 0.05


def at_visit(trial: Trial, step: int, detail: Text) -> Place:
    return Place(trial, step, detail, call_of(trial, walk_of(trial).visits[step].point))


def call_of(trial: Trial, point: Vector) -> tuple[int]:
    calls, points = gradient_points(trial)
    there = np.flatnonzero((points == point).all(axis=1))
    return (calls[there[0]] if there.size else len(trial.log) - 1,)


def went_on(trial: Trial, step: int) -> Place:
    visit = walk_of(trial).visits[step]
    detail = say(
        "at {point} the stopping test gives {residual} and eps is {eps}, so the method stops. "
        "Your code goes on.",
        point=shown(visit.point),
        residual=shown(visit.residual, 3),
        eps=shown(trial.eps),
    )
    return at_visit(trial, step, detail)


def short_step(trial: Trial, step: int) -> Place:
    visits = walk_of(trial).visits
    start, end = told_apart(visits[step - 1].point, visits[step].point)
    detail = say(
        "the step from {start} to {end} has α = {alpha}. On this function any α up to {safe} "
        "leads downhill.",
        start=start,
        end=end,
        alpha=visits[step].alpha or 0.0,
        safe=1 / trial.case.problem.spectrum[1],
    )
    return at_visit(trial, step, detail)


def departure(trial: Trial, step: int) -> Course:
    """For a move that no projected step explains. The code is empty where the slip has no name."""
    visits, project = walk_of(trial).visits, trial.case.arguments["project"].function
    if step == 0:
        detail = say(
            "your code returns {point} and never asks for grad.", point=shown(trial.answer)
        )
        return Course("", say("No step leads to the answer."), Place(trial, 1, detail))
    before, reached = visits[step - 1], visits[step].point
    given = next((c.point for c in before.projections if np.array_equal(c.value, reached)), None)
    offset = (reached if given is None else given) - before.point
    code, text = _slip(visits[max(step - 2, 0)], before, np.asarray(offset), given is not None)
    alpha = float(-offset @ before.gradient / (before.gradient @ before.gradient))
    alpha = abs(alpha) if multiple_of(offset, before.gradient) else before.alpha or USUAL_ALPHA
    due = project(before.point - alpha * before.gradient)
    start, own, right = told_apart(before.point, reached, due)
    detail = say(
        "from {start}, where the gradient is {gradient}, your code goes to {own}. With "
        "α = {alpha} the method goes to {right}.",
        start=start,
        gradient=shown(before.gradient),
        own=own,
        alpha=alpha,
        right=right,
    )
    if given is not None:
        source = say("Your point is the projection of {point}.", point=shown(given))
        detail = say("{problem} {advice}", problem=detail, advice=source)
    points = [each.point for each in visits[1 : step + 1]]
    rows = rows_to(step, points, [*points[:-1], due])
    place = Place(trial, step, detail, call_of(trial, reached), say("Point"), rows)
    return Course(code, text, place, Rank.CAUSE)


def _slip(earlier: Visit, visit: Visit, offset: Vector, projected: bool) -> tuple[str, Text]:
    """`offset` leads from the visit to the next point, or to what was projected to give it."""
    arguments = [np.asarray(call.point) for call in visit.projections]
    along = multiple_of(offset, visit.gradient) or 0
    if along > 0:
        return "uphill", say("Your step goes along the gradient, which leads uphill.")
    if along < 0:
        return "", say("Your step along the antigradient is not projected.")
    if any(multiple_of(each, visit.gradient) for each in arguments) and visit.point.any():
        return "projects-gradient", say("You project a multiple of the gradient, not a new point.")
    chords = (np.asarray(call.value) - visit.point for call in visit.projections)
    if not projected and any((multiple_of(offset, chord) or 0) < 0 for chord in chords):
        return "uphill", say("Your step leads away from the projected point, not towards it.")
    if any((multiple_of(each - visit.point, visit.gradient) or 0) > 0 for each in arguments):
        return "uphill", say("You project a step along the gradient, which leads uphill.")
    if earlier is not visit and (multiple_of(offset, earlier.gradient) or 0) < 0:
        return "old-gradient", say("Your step uses the gradient at an earlier point.")
    sources = (c.point for c in earlier.projections if np.array_equal(c.value, visit.point))
    if any((multiple_of(visit.point + offset - x, visit.gradient) or 0) < 0 for x in sources):
        return "", say(
            "Your step sets out from the unprojected point of the step before, and not from its "
            "projection."
        )
    if earlier is not visit and _has_momentum(offset, visit.gradient, visit.point - earlier.point):
        return "", say("Your step adds a share of the step before it, which is momentum.")
    return "", say("Your step is not a projected step along the antigradient.")


def _has_momentum(offset: Vector, gradient: Vector, previous: Vector) -> bool:
    """In the plane any step is a mix of the two."""
    parts = np.array([-gradient, previous]).T
    if offset.size < 3 or not np.isfinite([*parts.T, offset]).all():
        return False
    mix = np.linalg.lstsq(parts, offset, rcond=None)[0]
    aside = np.linalg.norm(parts @ mix - offset)
    return bool((mix > 0).all() and aside <= OFF_LINE * np.linalg.norm(offset))
