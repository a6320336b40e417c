"""How a run of an unknown method went wrong, told only by what is true of its points."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from reference.checks.course import Course, explain
from reference.checks.descent.course import DIVERGED, NO_GAIN
from reference.checks.matched.accuracy import UNTESTABLE, error_at
from reference.checks.matched.pace import falls_behind
from reference.checks.places import Place, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates.path import FARTHEST
from reference.evidence.matched.progress import Progress, progress_of
from reference.evidence.repeats import period_of
from reference.evidence.trial import Failure, Trial
from reference.text import say

# A run has stalled when this share of its calls, and at least so many, come after its last gain.
IDLE_SHARE, IDLE_CALLS = 0.25, 10


def diagnose(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    explain(verdict, trials, _course_of)
    return verdict


def _course_of(trial: Trial) -> Course | None:
    if trial.answered and error_at(trial, trial.answer) <= trial.eps:
        return None
    progress = progress_of(trial)
    course = _past_eps(trial, progress) or _runs_away(trial, progress)
    course = course or _ends_outside(trial, progress) or _cycles(trial, progress)
    return course or _falls_short(trial, progress)


def _ends_outside(trial: Trial, progress: Progress) -> Course | None:
    if not trial.answered or "cons" not in trial.log.oracles:
        return None
    if not (greatest := trial.case.problem.cons(trial.answer).max()) > UNTESTABLE * trial.eps:
        return None
    detail = say(
        "at the answer {answer} the greatest constraint is {greatest}. Calls to cons: {count}.",
        answer=shown(trial.answer),
        greatest=shown(greatest, 3),
        count=len(trial.log.to("cons")),
    )
    text = say("Your run ends outside the feasible set, where cons(x) ≤ 0 does not hold.")
    return Course(
        "infeasible", text, Place(trial, len(progress) or None, detail, progress.calls[-1:])
    )


def _past_eps(trial: Trial, progress: Progress) -> Course | None:
    leaders = np.unique(progress.leaders)[1:].tolist()

    def is_accurate(step: int) -> bool:
        return error_at(trial, progress.points[step]) <= trial.eps

    if not leaders or not is_accurate(leaders[-1]):
        return None
    step = leaders[bisect_left(leaders, True, key=is_accurate)]
    point, call = shown(progress.points[step].squeeze()), progress.calls[step]
    if trial.answered and error_at(trial, trial.answer) > UNTESTABLE * trial.eps:
        detail = say(
            "your call at {point} is within eps, and the answer is {answer}.",
            point=point,
            answer=shown(trial.answer),
        )
        text = say("Your run finds the minimiser, and returns another point.")
        return Course("wrong-return", text, Place(trial, step, detail, (call,)))
    if trial.answered or (after := len(trial.log) - call - 1) < call:
        return None
    detail = say(
        "your call at {point} is within eps. Calls after that: {count}.", point=point, count=after
    )
    text = say("Your run reaches eps and does not stop there.")
    return Course("missed-stop", text, Place(trial, step, detail, (call,)))


def _runs_away(trial: Trial, progress: Progress) -> Course | None:
    """For good: a line search may look far out and come back."""
    near = np.flatnonzero(progress.distances <= DIVERGED * progress.distances[0])
    step = int(near[-1])
    if step < len(progress):
        call = progress.calls[step + 1]
    elif not np.abs(trial.log.calls[-1].point).max() < FARTHEST:
        later = range(progress.calls[step], len(trial.log))
        call = next(k for k in later if not np.abs(trial.log.calls[k].point).max() < FARTHEST)
    else:
        return None
    detail = say(
        "from {start} your code goes on to ask for {point}.",
        start=shown(progress.points[step].squeeze()),
        point=shown(trial.log.calls[call].point),
    )
    text = say("Your points run away from the minimiser, and do not come back.")
    return Course("diverges", text, Place(trial, step + 1, detail, (call,)))


def _cycles(trial: Trial, progress: Progress) -> Course | None:
    points = trial.log.points(trial.log.calls[-1].oracle).reshape(-1, progress.points.shape[1])
    if trial.failure is not Failure.LIMIT or not (period := period_of(points)):
        return None
    tail = points[-period:]
    gaps = np.abs(progress.points[:, None] - tail).max(axis=2).min(axis=1)
    step = max(int(np.argmax(gaps <= 1e-3 * np.ptp(tail, axis=0).max())), min(len(progress), 1))
    farthest = tail[np.abs(tail - tail[0]).max(axis=1).argmax()]
    one, other = told_apart(tail[0].squeeze(), farthest.squeeze())
    detail = say(
        "from here on your run keeps coming back to {one} and {other}.", one=one, other=other
    )
    text = say("Your run goes round the same few points, and comes no nearer to the minimiser.")
    return Course("cycles", text, Place(trial, step or None, detail, (progress.calls[step],)))


def _falls_short(trial: Trial, progress: Progress) -> Course:
    best, last = progress.points[progress.leaders], progress.leaders[-1]
    away = np.linalg.norm(best - best[-1], axis=1) > (1 - NO_GAIN) * progress.distances[last]
    step = int(np.flatnonzero(away)[-1]) + 1 if away.any() else 0
    call = progress.calls[step]
    after = len(trial.log) - call - 1
    detail = say(
        "your best point stays at {point}, which is {distance} from the minimiser. Calls after "
        "that: {count}.",
        point=shown(progress.points[step].squeeze()),
        distance=shown(progress.distances[step], 3),
        count=after,
    )
    place = Place(trial, step or 1, detail, (progress.calls[step or min(len(progress), 1)],))
    if not step:
        text = say("Your run finds no better point than its start.")
        return Course("never-moves", text, place)
    if after >= max(IDLE_SHARE * len(trial.log), IDLE_CALLS):
        return Course("stalls", say("Your run stalls short of eps."), place)
    if behind := falls_behind(trial):
        return Course(
            "crawls", say("Your run gains too little with each step to reach eps."), behind
        )
    # An exception has a line, which says more.
    rank = Rank.COURSE if trial.answered else Rank.SYMPTOM
    return Course("stopped-early", say("Your run ends before it has reached eps."), place, rank)
