"""Steps that equal the method's from another point, or with an earlier residual."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.directions import CONFORMING
from reference.checks.places import Place, shown, told_apart
from reference.checks.second_order.trial_steps import Breach
from reference.evidence.differences import plain_log
from reference.evidence.iterates.models import Model
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.model_steps import SHORTEST, Proposal
from reference.evidence.trial import Trial
from reference.text import Text, say

Fits = Callable[[Trial, Proposal, Model, Vector], bool]
"""Whether, in place of this proposal, the method may make this step with this model."""


def retold(breach: Breach, fits: Fits) -> Breach:
    """The breach with what its steps are equal to, where that holds of most runs. Several points
    are tried, so one step may fit by chance: a run's next departure must fit as well."""

    def from_start(trial: Trial, tried: Proposal) -> Vector | None:
        # An answer at which nothing is asked comes from the return, and not from the loop.
        if not call_at(trial, tried.point):
            return None
        starts = (x for x in _starts(trial, tried) if np.linalg.norm(x - tried.base) > SHORTEST)
        return next((x for x in starts if fits(trial, tried, tried.model, tried.point - x)), None)

    def from_origin(trial: Trial, tried: Proposal) -> Vector | None:
        start = from_start(trial, tried)
        return start if start is not None and not start.any() else None

    def from_residual(trial: Trial, tried: Proposal) -> Vector | None:
        if "jac" not in trial.log.oracles:
            return None
        problem = trial.case.problem
        for x in path_of(trial).points[: tried.number - 1]:
            model = replace(tried.model, gradient=problem.residual(x) @ problem.jac(tried.base))
            if fits(trial, tried, model, tried.step):
                return np.asarray(x)
        return None

    # Such a point may be one that is only compared, so the words are of calls and not of moves.
    readings = (
        (
            from_origin,
            say(
                "Your code asks about a point that equals the method's step by itself, with the "
                "current point not added."
            ),
            _other_start,
        ),
        (
            from_start,
            say(
                "Your code asks about a point that equals the method's step added to another point "
                "than the current one."
            ),
            _other_start,
        ),
        (
            from_residual,
            say("Your steps fit the residual of an earlier point, and not of the current one."),
            _old_residual,
        ),
    )
    first = breach.first
    for read, text, detail in readings:
        found = {
            trial: x
            for trial, tried in first.items()
            if (x := read(trial, tried)) is not None
            and all(read(trial, later) is not None for later in breach.steps[trial][1:2])
        }
        if found and len(found) >= CONFORMING * len(first):
            return _with_words(breach, text, detail, found)
    return breach


def _starts(trial: Trial, tried: Proposal) -> Iterator[Vector]:
    """Where the current point is left out, is never stored, or is stored with a slip."""
    yield np.zeros(tried.base.size)
    yield trial.case.arguments["x0"]
    for before in path_of(trial).points[: tried.number - 1][-1:]:
        yield from (before, tried.base - before, 2 * before - tried.base)


def _with_words(
    breach: Breach,
    text: Text,
    detail: Callable[[Trial, Proposal, Vector], Text],
    found: Mapping[Trial, Vector],
) -> Breach:
    """It is shown on a run that bears the words out."""

    trial = min(found, key=lambda each: each.case.hidden)
    tried = breach.first[trial]
    told = detail(trial, tried, found[trial])
    place = Place(trial, tried.number, told, call_at(trial, tried.point))
    return breach._replace(text=text, place=lambda *_: place)


def _other_start(trial: Trial, tried: Proposal, other: Vector) -> Text:
    start, own, base = told_apart(tried.base, tried.point, other)
    return say(
        "your code has its derivatives at {start}, and asks about {own}. That is the method's "
        "step taken from {other}.",
        start=start,
        own=own,
        other=base,
    )


def _old_residual(trial: Trial, tried: Proposal, other: Vector) -> Text:
    start, own, old = told_apart(tried.base, tried.point, other)
    detail = say(
        "from {start} your code tries {own}. That is the step for the Jacobian there and the "
        "residual at {old}.",
        start=start,
        own=own,
        old=old,
    )
    asked = [
        call.point for call in plain_log(trial).calls[: tried.call] if call.oracle == "residual"
    ]
    if not asked or np.array_equal(asked[-1], tried.base):
        return detail
    # Then the residual may be kept rightly, and the point that goes with it wrongly.
    last = say("Your last call to residual before it is at {point}.", point=shown(asked[-1]))
    return say("{problem} {advice}", problem=detail, advice=last)
