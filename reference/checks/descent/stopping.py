"""A run that goes well and ends at the wrong time, or returns the wrong point."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.places import Place, first_place, rows_to, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates import stops
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.reading import call_at, path_of, whole_path
from reference.evidence.trial import Trial
from reference.text import Text, say

# One run can end where another test holds by chance; this share of at least three cannot.
SAME_TEST, FEWEST_RUNS = 0.8, 3
# Of the gradient's length: what rounding leaves of a zero.
ROUNDING = 1e-12


def _least_partials(path: Path) -> Vector:
    """An exact step along an axis leaves a zero, which is no sign of a stopping test."""
    least = np.abs(path.gradients[1:]).min(axis=1)
    return np.where(least > ROUNDING * stops.gradient_lengths(path), least, np.inf)


_TESTS: tuple[tuple[stops.Measure, Text], ...] = (
    (stops.changes_of_f, say("the change of f")),
    (stops.step_lengths, say("the length of the step")),
    (lambda path: stops.gradient_lengths(path) ** 2, say("the square of the gradient's length")),
    (lambda path: np.abs(path.gradients[1:]).max(axis=1), say("the largest partial derivative")),
    (_least_partials, say("one of the partial derivatives")),
    (
        lambda path: stops.gradient_lengths(path) / np.linalg.norm(path.gradients[0]),
        say("the gradient's length relative to that at x0"),
    ),
)


def went_on(trial: Trial) -> Place:
    """For a run whose judged path ends by meeting eps."""
    path, whole = path_of(trial), whole_path(trial)
    detail = say(
        "at {point} the gradient is {length} long and eps is {eps}, so the method stops. Your "
        "code goes on.",
        point=shown(path.points[-1]),
        length=shown(np.linalg.norm(path.gradients[-1]), 3),
        eps=shown(trial.eps),
    )
    rows = rows_to(len(path) + 1, whole.points[1:], path.points[1:])
    return Place(trial, len(path), detail, call_at(trial, path.points[-1]), say("Point"), rows)


def lost_answer(trial: Trial) -> Place:
    """For a run whose judged path ends by meeting eps."""
    path = path_of(trial)
    reached, answer = told_apart(path.points[-1], trial.answer)
    detail = say(
        "your run reaches {point}, where the gradient is within eps. The answer is {answer}.",
        point=reached,
        answer=answer,
    )
    return Place(trial, len(path), detail, call_at(trial, path.points[-1]))


def old_answer(trial: Trial) -> Place:
    """For a run that has not met eps, and whose answer is x0."""
    path = path_of(trial)
    reached, answer = told_apart(path.points[-1], trial.answer)
    detail = say("your run gets to {point}. The answer is {answer}.", point=reached, answer=answer)
    return Place(trial, len(path), detail, call_at(trial, path.points[-1]))


def explain_early_stops(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """For answered runs that were gaining at the method's pace."""
    if not trials:
        return
    place, counts = first_place(trials, _last_step), {len(path_of(trial)) for trial in trials}
    for measure, name in _TESTS if len(trials) >= FEWEST_RUNS else ():
        fitting = [trial for trial in trials if stops.ends_by(measure, path_of(trial), trial.eps)]
        if len(fitting) >= SAME_TEST * len(trials):
            text = say(
                "Your runs end as soon as {measure} is within eps. This task's eps bounds the "
                "length of the gradient.",
                measure=name,
            )
            verdict.fault(trials, 1.0, "stopped-early", text, first_place(fitting, _last_step))
            return
    if len(trials) >= FEWEST_RUNS and len(counts) == 1:
        text = say(
            "Every run that misses eps ends after the same number of steps, {count}.",
            count=min(counts),
        )
    else:
        text = say("Your run ends before the gradient is within eps.")
    verdict.fault(trials, 1.0, "stopped-early", text, place, Rank.COURSE)


def _last_step(trial: Trial) -> Place:
    path = path_of(trial)
    detail = say(
        "your code stops at {point}, where the gradient is {length} long. With eps = {eps} the "
        "method goes on.",
        point=shown(path.points[-1]),
        length=shown(np.linalg.norm(path.gradients[-1]), 3),
        eps=shown(trial.eps),
    )
    calls = call_at(trial, path.points[-1]) or (len(trial.log) - 1,)
    return Place(trial, len(path), detail, calls)
