"""How a run of this family went, if it failed or missed."""

from collections.abc import Sequence

import numpy as np

from reference.checks.course import Course, explain
from reference.checks.nonsmooth import gap, progress, step_shares
from reference.checks.places import Place, shown
from reference.checks.stochastic.progress import extra_step
from reference.checks.verdict import Rank, Verdict
from reference.evidence.nonsmooth.geometry import first, length, same
from reference.evidence.nonsmooth.proximal import chain_of
from reference.evidence.nonsmooth.run import Run, is_whole, legible_calls, share_left
from reference.evidence.nonsmooth.subgradients import walk_of
from reference.evidence.nonsmooth.vertices import tour_of
from reference.evidence.repeats import period_of
from reference.evidence.trial import Failure, Trial
from reference.text import say

# Times the distance from x0 to the minimiser.
FAR = 100.0
# Calls since the last new iterate. A search on a fine grid makes a thousand and then moves.
STUCK_CALLS = {"lmo": 2_000, "prox": 20, "subgrad": 200}
# Iterations that begin at one point.
IDLE_TURNS = 8
STEPS_READ = 600
# Frank–Wolfe's slowest honest rule gains at least once in this many steps.
PATIENCE = 30
# Of the γ at which f is least. The short step with L = 4 takes over a third.
TIMID = 0.05


def diagnose(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    explain(verdict, trials, _course)
    return verdict


def _course(trial: Trial) -> Course | None:
    oracle = next(name for name in STUCK_CALLS if name in trial.log.oracles)
    run = {"lmo": tour_of, "prox": chain_of, "subgrad": walk_of}[oracle](trial)
    # An exception has its kind and its line, which say more than the calls before it.
    raised = trial.failure is Failure.ARITHMETIC and trial.not_finite is None
    if not trial.log.counts()[oracle] or not len(run.points):
        return None if raised else _not_a_number(trial, run)
    ending = _gap_met(trial) if oracle == "lmo" else _miscounted(trial)
    if raised:
        return ending
    return (
        _diverges(trial, run)
        or _not_a_number(trial, run)
        or ending
        or (_no_new_gradient(trial) if oracle == "lmo" else None)
        or _stuck(trial, run, oracle)
        or (_too_long(trial) if oracle == "subgrad" else None)
        or _cycles(trial, run)
        or _lost_answer(trial, run)
        or (_short_of_gap(trial) if oracle == "lmo" else _short_of_minimum(trial, run))
    )


def _move(trial: Trial, run: Run, k: int) -> Place:
    """Step k, from 1."""
    f = trial.case.problem.f
    detail = say(
        "your step goes from {start} to {end}, and the objective from {before} to {after}.",
        start=shown(run.points[k - 1]),
        end=shown(run.points[k]),
        before=shown(f(run.points[k - 1])),
        after=shown(f(run.points[k])),
    )
    return Place(trial, k, detail, (run.calls[k],))


def _distances(trial: Trial, run: Run) -> np.ndarray:
    return np.asarray(np.linalg.norm(run.points - trial.case.problem.minimiser, axis=1))


def _diverges(trial: Trial, run: Run) -> Course | None:
    distances = _distances(trial, run)
    start = length(trial.case.arguments["x0"] - trial.case.problem.minimiser)
    if not run.steps or not distances[-1] > FAR * start or distances[-1] < distances.max() / 2:
        return None
    k = first(distances[1:] > 2 * start) or 0
    return Course("diverges", say("Your run diverges."), _move(trial, run, k + 1))


def _not_a_number(trial: Trial, run: Run) -> Course | None:
    index = len(legible_calls(trial))
    if index == len(trial.log) or np.isfinite((call := trial.log.calls[index]).point).all():
        return None
    detail = say("{oracle} gets {point}.", oracle=call.oracle, point=shown(call.point))
    if index:
        before = trial.log.calls[index - 1]
        detail = say(
            "{oracle} gets {point}, right after {other} has got {before}.",
            oracle=call.oracle,
            point=shown(call.point),
            other=before.oracle,
            before=shown(before.point),
        )
    text = say("The arithmetic that leads to this call gives NaN or an infinity.")
    calls = (index - 1, index) if index else (index,)
    return Course("not-finite", text, Place(trial, run.steps + 1, detail, calls))


def _lost_answer(trial: Trial, run: Run) -> Course | None:
    if trial.not_finite is None or not is_whole(trial):
        return None
    text = say(
        "All your calls are at finite points, so the NaN or infinity arises where the answer is "
        "worked out."
    )
    detail = say(
        "the last iterate that your calls show is {last}, and the answer is {answer}.",
        last=shown(run.points[-1]),
        answer=shown(trial.not_finite),
    )
    return Course("not-finite", text, Place(trial, None, detail))


def _no_new_gradient(trial: Trial) -> Course | None:
    """The log does not show whether the iterate stands still, or only the gradient's point."""
    tour = tour_of(trial)
    k, since = len(tour.vertices) - 1, trial.log.calls[tour.lmo_calls[-1] + 1 :]
    turns = sum(call.oracle == "lmo" for call in since)
    hangs = trial.failure is Failure.LIMIT and len(since) > STUCK_CALLS["lmo"]
    if not is_whole(trial):
        return None
    if turns > IDLE_TURNS or (turns and not k and tour.steps):
        text = say("Your code goes on calling lmo, and the point of its gradient does not change.")
    elif hangs:
        text = say(
            "Your code goes on calling {oracle} in a loop that does not end, and never comes to "
            "the next iteration.",
            oracle=since[-1].oracle,
        )
    else:
        return None
    detail = say(
        "lmo gets the gradient at {point}, and at no new point after it. Of the {count} further "
        "calls, the last gives {oracle} the argument {last}.",
        point=shown(tour.points[k]),
        count=len(since),
        oracle=since[-1].oracle,
        last=shown(since[-1].point),
    )
    place = Place(trial, k + 1, detail, (len(trial.log) - 1,))
    return Course("stalls" if k else "never-moves", text, place)


def _stuck(trial: Trial, run: Run, oracle: str) -> Course | None:
    since, patience = trial.log.calls[run.calls[-1] + 1 :], STUCK_CALLS[oracle]
    idles = sum(call.oracle == oracle for call in since) > IDLE_TURNS
    # A loop without calls runs out of time with a short log.
    hangs = trial.failure is Failure.LIMIT and not len(since) <= patience < len(trial.log)
    if not (is_whole(trial) and (idles or hangs)):
        return None
    detail = say(
        "your run reaches {point}, and no new iterate after it. Further calls: {count}.",
        point=shown(run.points[-1]),
        count=len(since),
    )
    place = Place(trial, run.steps + 1, detail, (len(trial.log) - 1,))
    if all(same(x, run.points[0]) for x in run.points[::-1]):
        return Course("never-moves", say("Your run never gets beyond its first point."), place)
    return Course("stalls", say("Your run comes to a standstill."), place)


def _cycles(trial: Trial, run: Run) -> Course | None:
    if not (period := period_of(run.points)):
        return None
    again = np.abs(run.points[period:] - run.points[:-period]).max(axis=1) <= 1e-6
    text = say("Your run goes round the same {count} points.", count=period)
    return Course("cycles", text, _move(trial, run, (first(again) or 0) + period))


def _miscounted(trial: Trial) -> Course | None:
    made, asked = progress.steps_made(trial)[0], trial.case.arguments["steps"]
    if trial.failure is Failure.LIMIT and made > asked + progress.SPARE_STEPS:
        text = say("Your run does not end after the steps that were asked for.")
        return Course("missed-stop", text, extra_step(trial), Rank.CAUSE)
    return None


def _short_of_minimum(trial: Trial, run: Run) -> Course | None:
    if trial.answered and progress.ends_early(trial):
        text = say("Your run ends before it has made its steps.")
        return Course("stopped-early", text, progress.last_step(trial))
    if not run.steps:
        return None
    shares = np.array([share_left(trial, x) for x in run.points[:STEPS_READ]])
    best, distances = int(shares.argmin()), _distances(trial, run)
    lengths = np.linalg.norm(np.diff(run.points, axis=0), axis=1)
    if (np.diff(shares) >= 0).all():
        return Course("climbs", say("Your steps raise the objective."), _move(trial, run, 1))
    if trial.answered and share_left(trial, trial.answer) > 2 * shares[best] + 1e-9:
        return None
    if lengths.sum() < distances[0] or (np.diff(shares) < 0).all():
        detail = say(
            "your steps add up to a length of {covered}, and the minimiser is {distance} from the "
            "start.",
            covered=shown(lengths.sum(), 3),
            distance=shown(distances[0], 3),
        )
        place = Place(trial, run.steps, detail, (run.calls[-1],))
        return Course("crawls", say("Your steps gain too little."), place)
    text = say("Your run stops gaining short of the minimiser.")
    return Course("stalls", text, _stride(trial, run, run.steps))


def _stride(trial: Trial, run: Run, k: int) -> Place:
    """Step k, from 1."""
    detail = say(
        "this step is {size} long, and the minimiser is {distance} from its start.",
        size=shown(length(run.points[k] - run.points[k - 1]), 3),
        distance=shown(_distances(trial, run)[k - 1], 3),
    )
    return Place(trial, k, detail, (run.calls[k],))


def _too_long(trial: Trial) -> Course | None:
    """Any run ends by stepping over the minimiser. This one does so by as much as it began from."""
    walk = walk_of(trial)
    k, distances = len(walk.slopes) - 1, _distances(trial, walk)
    if k < IDLE_TURNS or not walk.lengths[k - 1] > max(distances[0], distances[k - 1] / 2):
        return None
    text = say("Your steps stay too long to come near the minimiser.")
    return Course("stalls", text, _stride(trial, walk, k))


def _gap_met(trial: Trial) -> Course | None:
    tour = tour_of(trial)
    if not (place := gap.could_stop(trial)):
        return None
    if trial.answered and tour.gaps[-1] <= trial.eps and not gap.overruns(trial):
        text = say("Your run meets eps, and returns another point than the one that does.")
        if same(trial.answer, tour.vertices[-1]):
            text = say("Your run meets eps, and returns the result of lmo in place of the iterate.")
        elif len(tour.points) > len(tour.vertices):
            text = say("Your run meets eps, makes one more step, and returns the point after it.")
        return Course(
            "wrong-return", text, gap.gap_at(trial, len(tour.gaps) - 1) or place, Rank.CAUSE
        )
    return Course("missed-stop", say("Your run goes on after the duality gap is below eps."), place)


def _short_of_gap(trial: Trial) -> Course | None:
    tour = tour_of(trial)
    if tour.misled is not None or not (place := gap.gap_at(trial, len(tour.gaps) - 1)):
        return None
    if tour.steps > PATIENCE:
        for k in range(PATIENCE):
            if 0 <= tour.gammas[k] < TIMID * (best := step_shares.best_share(trial, k)):
                text = say("Your steps go a small part of the way on which f falls.")
                return Course("crawls", text, step_shares.share_at(trial, k, best))
        values = [trial.case.problem.f(x) for x in tour.points[:STEPS_READ]]
        if (least := int(np.argmin(values))) < len(values) // 2:
            text = say("Your run stops gaining short of the minimiser.")
            return Course("stalls", text, _move(trial, tour, least + 1))
    if trial.answered and tour.steps < STEPS_READ:
        return Course("stopped-early", say("Your run ends before the stopping test holds."), place)
    return Course("crawls", say("Your steps gain too little."), place)
