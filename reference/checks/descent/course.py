"""How a descent in n dimensions went wrong: it never moved, climbed, diverged, went round,
stalled, crawled, or ended at the wrong time."""

from collections.abc import Sequence

import numpy as np

from reference.checks.course import Course, explain
from reference.checks.descent import stopping
from reference.checks.places import Place, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.differences import plain_log
from reference.evidence.iterates.path import FARTHEST, Path
from reference.evidence.iterates.reading import call_at, path_of, whole_path
from reference.evidence.repeats import period_of
from reference.evidence.trial import Failure, Trial
from reference.text import Text, say

# No honest run strays this many times its first error from the minimiser.
DIVERGED = 1e3
# Honest runs take up to twice the reference's steps, and a few more.
SLOW_FACTOR, SLOW_SPARE = 3, 6
# A run has stalled when its later half cuts the error by less than this factor.
NO_GAIN = 0.98
# A step that leaves this share of the slope has covered under a third of the way on a parabola.
SHORT_STEP = 0.7


def diagnose(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    going_well = explain(verdict, trials, course_of)
    early = [trial for trial in going_well if trial.answered and not _meets_eps(trial)]
    stopping.explain_early_stops(verdict, early)
    return verdict


def _meets_eps(trial: Trial) -> bool:
    return bool(np.linalg.norm(path_of(trial).gradients[-1:]) <= trial.eps)


def course_of(trial: Trial) -> Course | None:
    """None for a run that was going well when it ended."""
    path = path_of(trial)
    if not len(path.points):
        return _never_moves(trial) if trial.failure is Failure.LIMIT else None
    if _meets_eps(trial):
        return _past_eps(trial, path)
    if course := _not_finite(trial, path) or _cycles(trial, path) or _rises(trial, path):
        return course
    if not len(path):
        return _never_moves(trial) if trial.failure is Failure.LIMIT else None
    return _stalls(trial, path) or _crawls(trial, path)


def _at(trial: Trial, path: Path, step: int, detail: Text) -> Place:
    return Place(trial, step, detail, call_at(trial, path.points[step]))


def _past_eps(trial: Trial, path: Path) -> Course | None:
    if trial.answered and np.array_equal(trial.answer, path.points[-1]):
        # A saddle or a plateau, which the task's own check names.
        return None
    if trial.answered and len(whole_path(trial)) <= len(path) + 1:
        text = say("Your run finds the minimiser, and returns another point.")
        return Course("wrong-return", text, stopping.lost_answer(trial), Rank.CAUSE)
    text = say("Your run reaches eps and does not stop there.")
    return Course("missed-stop", text, stopping.went_on(trial), Rank.CAUSE)


def _never_moves(trial: Trial) -> Course:
    calls = plain_log(trial).calls
    first, last = calls[0].point, calls[-1].point
    if all(np.array_equal(call.point, first) for call in calls):
        text = say("Your run never leaves its first point.")
        detail = say("all {count} calls are at {point}.", count=len(trial.log), point=shown(first))
    else:
        text = say("Your run never finishes its first step.")
        start, latest = told_apart(first, last)
        detail = say(
            "after {count} calls from {start} your code is still trying points, last {point}.",
            count=len(trial.log),
            start=start,
            point=latest,
        )
    return Course("never-moves", text, Place(trial, 1, detail, (len(trial.log) - 1,)))


def _not_finite(trial: Trial, path: Path) -> Course | None:
    """Where f had been falling: a run that grows into overflow has diverged."""
    sizes = (np.abs(call.point).max() for call in trial.log.calls)
    lost = next((index for index, size in enumerate(sizes) if not size < FARTHEST), None)
    if lost is None or trial.answered or np.argmin(path.values) < len(path):
        return None
    detail = say(
        "from {start} your code goes on to ask for {point}.",
        start=shown(path.points[-1]),
        point=shown(trial.log.calls[lost].point),
    )
    text = say("Your run leaves the finite numbers in one step.")
    return Course("diverges", text, Place(trial, len(path) + 1, detail, (lost,)))


def _cycles(trial: Trial, path: Path) -> Course | None:
    points = trial.log.points("grad", "jac")
    if trial.answered or len(path) < 1 or not (period := period_of(points)):
        return None
    gaps = np.abs(path.points[:, None] - points[-period:]).max(axis=2).min(axis=1)
    step = int(np.argmax(gaps <= 1e-3 * np.ptp(points[-period:], axis=0).max()))
    one, other = told_apart(*points[-period:][[0, period // 2]])
    detail = say(
        "from here on your run keeps coming back to {one} and {other}.", one=one, other=other
    )
    text = say("Your run goes round the same few points, and comes no nearer to the minimiser.")
    return Course("cycles", text, _at(trial, path, step, detail))


def _rises(trial: Trial, path: Path) -> Course | None:
    if not len(path) or path.values[-1] <= path.values[0]:
        return None
    step = int(np.argmin(path.values)) + 1
    low, high = told_apart(path.values[step - 1], path.values[step])
    start, end = told_apart(path.points[step - 1], path.points[step])
    detail = say(
        "the step from {start} to {end} takes f from {low} up to {high}, and f never gets as "
        "low again.",
        start=start,
        end=end,
        low=low,
        high=high,
    )
    place = _at(trial, path, step, detail)
    if path.gradients[step - 1] @ path.steps[step - 1] > 0:
        return Course("climbs", say("Your run climbs: its step points uphill."), place)
    if not path.errors[-1] < DIVERGED * path.errors[0]:
        text = say("Your run diverges: a step that points downhill goes too far, and then grows.")
        return Course("diverges", text, place)
    return Course("climbs", say("Your run ends higher than it began."), place)


def _stalls(trial: Trial, path: Path) -> Course | None:
    (last,) = call_at(trial, path.points[-1]) or (len(trial.log),)
    if trial.failure is Failure.LIMIT and 2 * last < len(trial.log):
        detail = say(
            "at {point} the gradient is still {length} long, and the next {count} calls lead to "
            "no new iterate.",
            point=shown(path.points[-1]),
            length=shown(np.linalg.norm(path.gradients[-1]), 3),
            count=len(trial.log) - last - 1,
        )
        text = say("Your run gets stuck within one step, or keeps its point.")
        return Course("stalls", text, Place(trial, len(path) + 1, detail, (len(trial.log) - 1,)))
    best = np.minimum.accumulate(path.errors)
    level = best[-1] / NO_GAIN
    if not _is_long(trial, path) or best[len(path) // 2] > level or best[0] <= level / NO_GAIN:
        return None
    step = int(np.argmax(best <= level))
    detail = say(
        "at {point} the gradient is {length} long, and the {count} steps after it gain nothing.",
        point=shown(path.points[step]),
        length=shown(np.linalg.norm(path.gradients[step]), 3),
        count=len(path) - step,
    )
    return Course("stalls", say("Your run stalls short of eps."), _at(trial, path, step, detail))


def _is_long(trial: Trial, path: Path) -> bool:
    usual = len(path_of(trial.baseline))
    return trial.failure is Failure.LIMIT or len(path) > SLOW_FACTOR * usual + SLOW_SPARE


def _crawls(trial: Trial, path: Path) -> Course | None:
    before, after = (
        np.sum(g * path.steps, axis=1) for g in (path.gradients[:-1], path.gradients[1:])
    )
    short, usual = after / before > SHORT_STEP, path_of(trial.baseline)
    # A test on the step or on f ends a crawl at once.
    hasty = short.all() and path.errors[-1] > usual.errors[min(len(path), len(usual))] / NO_GAIN
    if not (_is_long(trial, path) or (hasty and (after / before).min() > NO_GAIN)):
        return None
    if len(path) <= len(usual) and trial.failure is Failure.LIMIT:
        detail = say("the steps take {count} calls each.", count=len(trial.log) // len(path))
        text = say("Your run gains at a good pace, but spends all its calls on a few steps.")
        return Course("crawls", text, _at(trial, path, 1, detail))
    if short.mean() > 1 / 2:
        step = int(np.argmax(short)) + 1
        start, end = told_apart(path.points[step - 1], path.points[step])
        detail = say(
            "the step from {start} to {end} covers about {share} of the way to the minimum along "
            "its direction.",
            start=start,
            end=end,
            share=float(1 - after[step - 1] / before[step - 1]),
        )
        text = say("Your run crawls: its steps are too short to reach eps.")
        return Course("crawls", text, _at(trial, path, step, detail))
    step = min(max(len(usual), 1), len(path))
    detail = say(
        "the reference solver meets eps by this step. Your gradient is {length} long here, and "
        "{last} after {count} steps.",
        length=shown(np.linalg.norm(path.gradients[step]), 3),
        last=shown(np.linalg.norm(path.gradients[-1]), 3),
        count=len(path),
    )
    text = say("Your run gains too little with each step to reach eps.")
    return Course("crawls", text, _at(trial, path, step, detail))
