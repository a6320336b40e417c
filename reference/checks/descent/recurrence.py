"""Replays a method whose next iterate follows from the arguments and the iterates so far."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate, chain

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case
from reference.checks.course import Course
from reference.checks.descent.departures import (
    EARLY,
    first_uphill,
    other_start,
    pooled,
    wrong_direction,
    wrong_point,
)
from reference.checks.descent.directions import ALIGNED, CONFORMING, judged_path, uphill
from reference.checks.descent.neighbours import neighbour
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Note, Verdict
from reference.evidence.iterates.path import SAME_STEP, Path, cosines
from reference.evidence.iterates.reading import leapt, path_of
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import Text, say

Formula = Callable[[Case, Matrix, Matrix], Matrix]
"""From the case, the iterates and their gradients (all but the last), the step from each."""
Cause = Callable[[Trial, Path, int, Matrix], Course | None]
"""From the first step that departs and the method's steps up to it, the slip, if the log shows
of what kind it is."""
Following = dict[Trial, np.ndarray]
"""For each step of each run, whether it conforms."""

FLAWED = 0.25
# For iterates read straight from the gradient calls. Honest runs follow on every step, and a
# neighbouring method may differ on only a few.
EVERY_STEP = 0.99
# A mistake that predicts a step this short has a search that never ends. What the code does then
# depends on its safeguard, so such a step leaves the mistake's mark. It is no ground to name it.
STALLED = 1e-9
# A slip in the calls of a search shows in its first few steps, if it does in any.
FIRST_STEPS = 5


def replay(
    trials: Sequence[Trial],
    *,
    formulas: Sequence[Formula],
    advice: Text,
    mistakes: Sequence[Mistake] = (),
    tolerance: float = SAME_STEP,
    share: float = CONFORMING,
    any_length: bool = False,
    cause: Cause | None = None,
    mostly: float = 1.0,
    in_any_step: bool = False,
) -> Verdict:
    """This `share` of the steps must follow one of the `formulas`, or only its direction with
    `any_length`. Each step is predicted from the student's own iterates, so rounding does not pile
    up. Steps that follow a known mistake get its mark, and its finding if it gives the steps that
    depart first. Any others get their first departure, in the words of `cause` where it has any.
    With `mostly` of its steps a run only departs from the method. With `in_any_step`, `cause` can
    also find its slip in a step that ends right."""
    verdict = Verdict()
    moved = [trial for trial in trials if len(path_of(trial)) or leapt(trial)]
    if not moved:
        return verdict

    known: dict[int, Following] = {}

    def follows(formula: Formula) -> Following:
        if id(formula) not in known:
            known[id(formula)] = {t: _compare(t, formula, tolerance, any_length)[0] for t in moved}
        return known[id(formula)]

    def explains(formula: Formula) -> bool:
        """Gives up at the first trial that rules it out: a formula may be a whole search."""
        compared = (_compare(trial, formula, tolerance, any_length) for trial in moved)
        misses = accumulate(np.sum(~(same | stalled)) for same, stalled in compared)
        steps = sum(each.size for each in best.values())
        return all((steps - missed) / steps >= share for missed in misses)

    chosen, best = formulas[0], follows(formulas[0])
    for formula in formulas[1:]:
        if pooled(best) < 1 and pooled(found := follows(formula)) > pooled(best):
            chosen, best = formula, found
    if measure_share(verdict, best) >= share:
        return verdict

    departure = _departure(best, [chosen, *formulas], follows)
    place = slip = rise = named = start = None
    backwards = False
    if departure:
        trial, step, formula = departure
        path = judged_path(trial)
        predicted = formula(trial.case, path.points[:step], path.gradients[:step])
        slip = cause(trial, path, step, predicted) if cause else None
        show = wrong_direction if any_length else wrong_point
        place = slip.place if slip else show(trial, path.first(step), step, predicted)
        turn = cosines(path.steps[step - 1 : step], predicted[-1:])[0]
        paths = {each: judged_path(each) for each in moved}
        rise = first_uphill(paths) if turn <= -ALIGNED and _mostly_uphill(paths) else None
        if any_length:
            start = other_start(paths)
            backwards = turn <= -ALIGNED and _mostly_on_the_line(paths, formula)
        # A method that only chooses the length of an antigradient step is its own neighbour.
        plain = cosines(predicted, -path.gradients[:step]) >= ALIGNED
        if (any_length or not plain.all()) and pooled(best) < CONFORMING:
            named = neighbour(paths.values())
    if start:
        note = Note(WRONG_METHOD, start[0], (), place=start[1])
    elif rise:
        note = Note("uphill", uphill(), (), place=rise)
    elif backwards:
        text = say("One of your steps lies on the method's line, but goes backwards along it.")
        note = Note("uphill", text, (), place=place)
    elif named:
        note = Note(WRONG_METHOD, named, (), place=place)
    elif slip:
        if cause and in_any_step and slip.place.trial.case.hidden:
            slip = _in_public(slip, moved, cause, chosen)
        note = Note(slip.code, slip.text, (), rank=slip.rank, place=slip.place)
    else:
        code = DEPARTS if pooled(best) >= mostly else WRONG_METHOD
        note = Note(code, other_method(best, advice), (), place=place)

    mark, fitting = 0.0, (each for each in mistakes if explains(each.formula))
    if marked := next(fitting, None):
        for each in chain([marked], fitting):
            if departure and _gives_departures(follows(each.formula), best, *departure[:2]):
                note = Note(each.code, each.text, (), place=place)
                break
        # Whatever is said, the mark and the cap are those of the first mistake that fits.
        if marked.code == WRONG_METHOD:
            note = replace(note, code=WRONG_METHOD)
        else:
            mark = FLAWED
            note = replace(note, code=DEPARTS) if note.code == WRONG_METHOD else note
    verdict.fault(trials, mark, note.code, note.text, note.place, note.rank)
    return verdict


def _gives_departures(mistaken: Following, right: Following, shown: Trial, step: int) -> bool:
    """A mistake shares most steps with the method, so only those that depart speak for it: the
    one that is shown, and the first of most runs."""
    firsts = [mistaken[trial][np.argmin(each)] for trial, each in right.items() if not each.all()]
    return bool(mistaken[shown][step - 1] and np.mean(firsts) >= CONFORMING)


def _in_public(slip: Course, trials: Sequence[Trial], cause: Cause, formula: Formula) -> Course:
    """The same slip on a case that the student can run, if one shows it."""
    for trial in (each for each in trials if not each.case.hidden):
        path = judged_path(trial)
        for step in range(1, min(len(path), FIRST_STEPS) + 1):
            predicted = formula(trial.case, path.points[:step], path.gradients[:step])
            if (same := cause(trial, path, step, predicted)) and same.text == slip.text:
                return same
    return slip


def _departure(
    best: Following, formulas: Sequence[Formula], follows: Callable[[Formula], Following]
) -> tuple[Trial, int, Formula] | None:
    """By the formula that a run keeps to for longest: a step that one form of the method allows
    is no departure, unless the runs keep to different forms. The first formula gave `best`."""
    departs = [trial for trial, each in best.items() if not each.all() and len(path_of(trial))]
    departs.sort(key=lambda trial: trial.case.hidden)
    found = [follows(formula) for formula in formulas]
    misses = {
        trial: [int(np.argmin(each[trial])) + 1 for each in found]
        for trial in departs
        if not any(each[trial].all() for each in found)
    }
    if misses:
        trial = min(misses, key=lambda t: (t.case.hidden, max(EARLY, *misses[t])))
        return trial, max(misses[trial]), formulas[int(np.argmax(misses[trial]))]
    return (departs[0], int(np.argmin(best[departs[0]])) + 1, formulas[0]) if departs else None


def _mostly_on_the_line(paths: dict[Trial, Path], formula: Formula) -> bool:
    """In either direction."""
    turns = {
        trial: cosines(path.steps, formula(trial.case, path.points[:-1], path.gradients[:-1]))
        for trial, path in paths.items()
        if len(path)
    }
    return pooled({trial: np.abs(each) >= ALIGNED for trial, each in turns.items()}) >= CONFORMING


def _mostly_uphill(paths: dict[Trial, Path]) -> bool:
    return pooled({trial: path.slopes > 0 for trial, path in paths.items()}) >= CONFORMING


def same_steps(steps: Matrix, predicted: Matrix, tolerance: float = SAME_STEP) -> np.ndarray:
    miss, length = np.linalg.norm(steps - predicted, axis=1), np.linalg.norm(predicted, axis=1)
    return np.asarray(np.isfinite(length) & (miss <= tolerance * length + 1e-13))


def measure_share(verdict: Verdict, following: Following) -> float:
    """Record each trial's share of conforming steps, and return the share over all of them."""
    shares = {trial: float(each.mean()) for trial, each in following.items()}
    verdict.measure("recurrence", say("Share of steps that follow the formula"), shares, theory=1.0)
    return pooled(following)


def other_method(following: Following, advice: Text) -> Text:
    return say(
        "Only {following} of {steps} steps follow the method's formula. {advice}",
        following=sum(int(each.sum()) for each in following.values()),
        steps=sum(each.size for each in following.values()),
        advice=advice,
    )


def _compare(
    trial: Trial, formula: Formula, tolerance: float, any_length: bool
) -> tuple[np.ndarray, np.ndarray]:
    """For each step, whether it is the formula's, and whether the formula stalls there."""
    path = judged_path(trial)
    if not (count := len(path)):
        return np.zeros(1, dtype=bool), np.zeros(1, dtype=bool)
    points, steps = path.points[:count], path.steps[:count]
    predicted = formula(trial.case, points, path.gradients[:count])
    lengths = np.linalg.norm(predicted, axis=1)
    if any_length:
        predicted = (np.linalg.norm(steps, axis=1) / lengths)[:, None] * predicted
    return same_steps(steps, predicted, tolerance), lengths < STALLED
