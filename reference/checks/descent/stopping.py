"""A run that goes well and ends at the wrong time, or returns the wrong point."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.places import Place, first_place, rows_to, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates import stops
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.reading import call_at, has_iterates, path_of, whole_path
from reference.evidence.trial import Trial
from reference.text import Text, say

# One run can end where another test holds by chance; this share of at least three cannot.
SAME_TEST, FEWEST_RUNS = 0.8, 3
# Of the gradient's length: what rounding leaves of a zero.
ROUNDING = 1e-12
# In units of eps. A test of the largest absolute value leaves no partial derivative under −1.
FAR_BELOW = -10

Test = tuple[stops.Measure, Text]
"""What a wrong stopping test may compare with eps, and its name."""


def _least_partials(path: Path) -> Vector:
    """An exact step along an axis leaves a zero, which is no sign of a stopping test."""
    least = np.abs(path.gradients[1:]).min(axis=1)
    return np.where(least > ROUNDING * stops.gradient_lengths(path), least, np.inf)


_TESTS: tuple[Test, ...] = (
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

    def named(measure: Text) -> Text:
        return say(
            "Your runs end as soon as {measure} is within eps. This task's eps bounds the "
            "length of the gradient.",
            measure=measure,
        )

    text, rank = why_early({trial: path_of(trial) for trial in trials}, _TESTS, named)
    text = text or say("Your run ends before the gradient is within eps.")
    verdict.fault(trials, 1.0, "stopped-early", text, first_place(trials, _last_step), rank)


def explain_signed_test(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """For a verdict on accuracy. Such a test spoils only the few runs that come to a gradient
    without a positive part, so the others vouch for it: none goes on from such a point."""
    missed = {t: t.case.problem.grad(t.answer) / t.eps for t in verdict.marks}
    far = [trial for trial, gradient in missed.items() if gradient.min() < FAR_BELOW]
    if len(far) < 2 or not all(gradient.max() <= 1 for gradient in missed.values()):
        return
    if len(missed) == len(trials) or not all(map(has_iterates, trials)):
        return
    if any((path_of(t).gradients[:-1].max(axis=1) <= t.eps).any() for t in trials):
        return

    def place(trial: Trial) -> Place:
        detail = say(
            "your code stops at {point}, where the gradient is {gradient}.",
            point=shown(trial.answer),
            gradient=shown(missed[trial] * trial.eps),
        )
        return Place(trial, max(len(path_of(trial)), 1), detail, call_at(trial, trial.answer))

    text = say(
        "Your runs end as soon as no partial derivative is above eps, even where some are far "
        "below zero. This task's eps bounds the length of the gradient."
    )
    verdict.fault(missed, 1.0, "stopped-early", text, first_place(far, place), Rank.CAUSE)


def why_early(
    paths: Mapping[Trial, Path], tests: Sequence[Test], named: Callable[[Text], Text]
) -> tuple[Text | None, Rank]:
    """What the ends of these runs have in common, if anything. A test is named only if it accounts
    for more of them than any other, and a fixed count of steps does not."""
    if len(paths) < FEWEST_RUNS:
        return None, Rank.COURSE
    if len(counts := set(map(len, paths.values()))) == 1:
        text = say(
            "Every run that misses eps ends after the same number of steps, {count}.",
            count=min(counts),
        )
        return text, Rank.COURSE
    fits = {name.template: 0 for _, name in tests}
    for measure, name in tests:
        late = [stops.steps_after(measure, path, trial.eps) for trial, path in paths.items()]
        # A loop may test first and still make its step, but then it does so in every run.
        fits[name.template] = max(fits[name.template], late.count(0), late.count(1))
    best = [name for _, name in tests if fits[name.template] == max(fits.values())]
    if max(fits.values()) < SAME_TEST * len(paths) or len({each.template for each in best}) > 1:
        return None, Rank.COURSE
    return named(best[0]), Rank.CAUSE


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
