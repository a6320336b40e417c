"""How a descent in n dimensions went wrong: it never moved, climbed, diverged, went round,
stalled, crawled, or ended at the wrong time."""

from collections.abc import Sequence

import numpy as np

from reference.checks.course import Course, explain
from reference.checks.descent import arguments, pace, stopping
from reference.checks.descent.departures import uphill_search, uphill_search_text
from reference.checks.descent.stuck import IDLE_CALLS, stuck
from reference.checks.places import Place, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates.path import OFF_RAY, SHORTEST_STEP, Path, shares_of_the_way
from reference.evidence.iterates.reading import call_at, meets_eps, path_of, whole_path
from reference.evidence.iterates.searches import calls_in_step, first_lost, new_points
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
# Of the way that the reference goes in as many steps; honest steps cover a quarter or more.
HARDLY = 0.1
# A blind step overflows within this many calls; a search that does so has grown over many more.
FEW_CALLS = 5
# Of eps: inertia may carry a run that has met eps this far out again in its next steps.
STAYS_NEAR, NEXT_STEPS = 10, 20


def diagnose(trials: Sequence[Trial], *, swings: bool = False) -> Verdict:
    """`swings` is for a method whose momentum may carry a run far out again after it meets eps."""
    verdict = Verdict()
    if course := arguments.wrong_argument(trials):
        verdict.fault(trials, 1.0, *course)
        return verdict
    arrived = [trial for trial in trials if _arrives(trial) or (swings and _settles(trial))]
    going_well = explain(verdict, (trial for trial in trials if trial not in arrived), _course_of)
    # Where most runs go wrong on the way, the others have found the minimiser by chance.
    if len(arrived) >= len(verdict.notes):
        explain(verdict, arrived, _past_eps)
    early = [t for t in going_well if t.answered and len(path_of(t)) and not meets_eps(t)]
    stopping.explain_early_stops(verdict, early)
    return verdict


def _course_of(trial: Trial) -> Course | None:
    """None for a run that was going well when it ended."""
    path = whole_path(trial)
    if not len(path.points):
        return _no_derivative(trial) if trial.failure is Failure.LIMIT else None
    if len(path) and (place := uphill_search(trial)):
        return Course("climbs", uphill_search_text(), place)
    course = _not_finite(trial, path) or _cycles(trial, path) or _rises(trial, path)
    if (course := course or stuck(trial, path)) or not len(path):
        return course
    if trial.answered and np.array_equal(trial.answer, path.points[0]):
        text = say("Your run moves on, and returns the point that it started from.")
        return Course("wrong-return", text, stopping.old_answer(trial), Rank.CAUSE)
    return _stalls(trial, path) or _crawls(trial, path)


def _at(trial: Trial, path: Path, step: int, detail: Text) -> Place:
    return Place(trial, step, detail, call_at(trial, path.points[step]))


def _arrives(trial: Trial) -> bool:
    """A loop that misses its stop stays at the minimiser. Calls that go on far from it have only
    tried that point, and the stopping test may never have seen it."""
    if not meets_eps(trial) or _falls_into_the_origin(path := path_of(trial)):
        return False
    later = whole_path(trial).gradients[len(path) + 1 : -1 if trial.answered else None]
    lengths = np.linalg.norm(later[:NEXT_STEPS], axis=1)
    return not lengths.size or bool(np.median(lengths) <= STAYS_NEAR * trial.eps)


def _settles(trial: Trial) -> bool:
    last = whole_path(trial).gradients[-NEXT_STEPS:]
    return len(last) == NEXT_STEPS and bool(np.linalg.norm(last, axis=1).max() <= trial.eps)


def _falls_into_the_origin(path: Path) -> bool:
    """Trial points that lack their base shrink to 0, where some public cases have their minimiser.
    One step from afar gets there only on a quadratic."""
    if not len(path) or np.abs(path.points[-1]).max() > SHORTEST_STEP:
        return False
    far = path.errors[-2] > HARDLY * path.errors[0]
    return bool(far) and not np.allclose(path.problem.hess(path.points[-2]), path.problem.curvature)


def _past_eps(trial: Trial) -> Course | None:
    path = path_of(trial)
    if trial.answered and np.array_equal(trial.answer, path.points[-1]):
        # A saddle or a plateau, which the task's own check names.
        return None
    if trial.answered and len(whole_path(trial)) <= len(path) + 1:
        text = say("Your run finds the minimiser, and returns another point.")
        return Course("wrong-return", text, stopping.lost_answer(trial), _rank_past_eps(trial))
    text = say("Your run reaches eps and does not stop there.")
    return Course("missed-stop", text, stopping.went_on(trial), _rank_past_eps(trial))


def _rank_past_eps(trial: Trial) -> Rank:
    """A run that wanders may only have hit such a point, which a fault in its steps explains."""
    path, usual = path_of(trial), len(path_of(trial.baseline))
    wanders = np.any(np.diff(path.values) > 0) or len(path) > 2 * usual
    return Rank.COURSE if wanders else Rank.CAUSE


def _no_derivative(trial: Trial) -> Course:
    start, latest = told_apart(trial.log.calls[0].point, trial.log.calls[-1].point)
    detail = say(
        "after {count} calls from {start} your code is still trying points, last {point}.",
        count=len(trial.log),
        start=start,
        point=latest,
    )
    text = say("Your run never finishes its first step.")
    return Course("never-moves", text, Place(trial, 1, detail, (len(trial.log) - 1,)))


def _not_finite(trial: Trial, path: Path) -> Course | None:
    """Where f had been falling: a run that grows into overflow has diverged."""
    lost = first_lost(trial)
    if lost is None or trial.answered or np.argmin(path.values) < len(path):
        return None
    detail = say(
        "from {start} your code goes on to ask for {point}.",
        start=shown(path.points[-1]),
        point=shown(trial.log.calls[lost].point),
    )
    before = [index for index in calls_in_step(trial, path, len(path) + 1) if index < lost]
    offsets = new_points(trial, before, path.points[-1])[1] - path.points[-1]
    reach = np.linalg.norm(offsets, axis=1)
    if len(before) > FEW_CALLS and reach.size and reach.max() > DIVERGED * reach[0]:
        text = say("Your trial points run away, and leave the finite numbers.")
        if np.all(offsets @ path.gradients[-1] > 0):
            text = say("{problem} {advice}", problem=uphill_search_text(), advice=text)
    elif len(before) > FEW_CALLS and _is_back_at(trial, before[-1], path):
        text = say(
            "Your calls come back to the point that the search started from, and the next point "
            "is not finite."
        )
    else:
        text = say("Your run leaves the finite numbers in one step.")
    return Course("diverges", text, Place(trial, len(path) + 1, detail, (lost,)))


def _is_back_at(trial: Trial, call: int, path: Path) -> bool:
    return bool(np.abs(trial.log.calls[call].point - path.points[-1]).max() <= SHORTEST_STEP)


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
    most = max(SLOW_FACTOR * usual + SLOW_SPARE, pace.steps_in_theory(trial))
    return trial.failure is Failure.LIMIT or len(path) > most


def _keeps_to_one_line(trial: Trial) -> bool:
    later = np.array([call.point for call in trial.log.calls[len(trial.log) // 2 :]])
    if len(later) < IDLE_CALLS or not np.isfinite(later).all():
        return False
    widths = np.linalg.svd(later - later[0], compute_uv=False)
    return bool(widths[1:].sum() < OFF_RAY * widths[0])


def _crawls(trial: Trial, path: Path) -> Course | None:
    left, usual = 1 - shares_of_the_way(path), path_of(trial.baseline)
    short = left > SHORT_STEP
    # A test on the step or on f ends a crawl at once.
    covered = np.linalg.norm(path.steps, axis=1).sum()
    due = np.linalg.norm(usual.steps[: len(path)], axis=1).sum()
    if not (_is_long(trial, path) or (left.min() > NO_GAIN and covered < HARDLY * due)):
        return None
    if len(path) <= len(usual) and trial.failure is Failure.LIMIT:
        text = say("Your run meets a limit after only a few steps.")
        if _keeps_to_one_line(trial):
            text = say(
                "Your calls keep to one line until they meet a limit, with no new direction."
            )
        return Course("crawls", text, place) if (place := pace.costly_step(trial)) else None
    if short.mean() > 1 / 2:
        step = int(np.argmax(short)) + 1
        start, end = told_apart(path.points[step - 1], path.points[step])
        detail = say(
            "the step from {start} to {end} covers about {share} of the way to the minimum along "
            "its direction.",
            start=start,
            end=end,
            share=float(1 - left[step - 1]),
        )
        text = say("Your run crawls: its steps are too short to reach eps.")
        return Course("crawls", text, _at(trial, path, step, detail))
    text = say("Your run gains too little with each step to reach eps.")
    return Course("crawls", text, place) if (place := pace.behind(trial)) else None
