"""Frank–Wolfe: lmo gets the gradient, and the step goes part of the way to its result."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from reference.checks.nonsmooth import searches, step_shares
from reference.checks.nonsmooth.faults import (
    FLAWED,
    Fault,
    beside,
    charged,
    stray_answer,
    unused,
    wrong_start,
)
from reference.checks.nonsmooth.gap import OUTSIDE, error_of, overruns
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.nonsmooth.geometry import SAME_POINT, length, multiple, same
from reference.evidence.nonsmooth.run import Run, rows
from reference.evidence.nonsmooth.vertices import Tour, tour_of
from reference.evidence.trial import Trial, per_trial
from reference.text import say

PLAIN, AWAY = "plain", "away-steps"


def follows(trials: Sequence[Trial], *, forms: frozenset[str]) -> Verdict:
    verdict = charged(trials, partial(_faults, may_go_away=AWAY in forms))
    sound = [trial for trial in trials if verdict.mark(trial) > FLAWED]
    if 2 * len(sound) > len(trials):
        if not searches.charge_misses(verdict, sound):
            step_shares.judge_rule(verdict, sound)
        if PLAIN not in forms and not any(_odd_steps(trial)[0] for trial in sound):
            text = say("This assignment asks for away steps, and none of your runs makes one.")
            verdict.fault(trials, 0.0, WRONG_METHOD, text, first_place(sound, _all_plain))
    return verdict


def _all_plain(trial: Trial) -> Place:
    return Place(trial, None, say("every step goes towards the result of lmo."))


@per_trial
def _odd_steps(trial: Trial) -> tuple[list[int], int | None]:
    """The away steps, and the first step that is of neither kind; both from 0."""
    tour = tour_of(trial)
    away: list[int] = []
    excess = trial.case.problem.region.excess
    towards = (tour.gammas >= 0) & (tour.gammas <= 1 + OUTSIDE)
    still = np.linalg.norm(tour.moves, axis=1) <= SAME_POINT
    for k in np.flatnonzero(~(towards | still)[: tour.judged]).tolist():
        if not (tour.goes_away(k) and excess(tour.points[k + 1]) <= OUTSIDE):
            return away, k
        away.append(k)
    return away, None


def _faults(trial: Trial, may_go_away: bool) -> Iterator[Fault | None]:
    tour = tour_of(trial)
    if not len(tour.points):
        yield unused(trial, "grad", "lmo")
        if trial.answered and trial.log.counts()["grad"] and trial.log.counts()["lmo"]:
            start = Run(rows([trial.case.arguments["x0"]], trial), [0])
            yield stray_answer(trial, start, say("No step leads to the answer."), foreign=True)
        return
    yield wrong_start(trial, tour, "lmo")
    away, k = _odd_steps(trial)
    if away and not may_go_away:
        text = say("Your run makes an away step, which this assignment does not accept.")
        yield Fault(WRONG_METHOD, text, _off_segment(trial, tour, away[0]))
    elif k is not None:
        yield _step(trial, tour, k)
    elif tour.misled == tour.judged:
        yield _argument(trial, tour, tour.judged)
    elif overruns(trial):
        # A loop that runs out long after eps may end on an away step, which no call shows.
        return
    elif trial.answered and not any(same(x, trial.answer) for x in tour.points[::-1]):
        foreign = error_of(trial) <= trial.eps
        yield stray_answer(trial, tour, say("Your answer is not an iterate."), foreign=foreign)


def _argument(trial: Trial, tour: Tour, k: int) -> Fault:
    given, slope = tour.asked[k], tour.gradients[k]
    own, right = told_apart(given, slope)
    detail = say(
        "at {point} the gradient is {slope}, and lmo gets {own}.",
        point=shown(tour.points[k]),
        slope=right,
        own=own,
    )
    place = beside(
        trial, k + 1, detail, tour.lmo_calls[k], say("Argument of lmo"), tour.asked, slope
    )
    if length(given) and (multiple(given, slope) or 0) < 0:
        text = say("lmo gets the antigradient, so it gives the worst point of the set.")
        return Fault("uphill", text, place)
    return Fault(WRONG_METHOD, say("What lmo gets is not the gradient at the iterate."), place)


def _step(trial: Trial, tour: Tour, k: int) -> Fault:
    gamma, move, vertex = tour.gammas[k], tour.moves[k], tour.vertices[k]
    if gamma > 1:
        text = say("Your step goes beyond the result of lmo: γ is above 1.")
        return Fault("infeasible", text, step_shares.share_at(trial, k, 1.0), FLAWED / 2)
    if gamma < 0:
        text = say("Your step goes away from the result of lmo: γ is negative.")
        return Fault("uphill", text, step_shares.share_at(trial, k, 2 / (k + 2)))
    if multiple(move, vertex) is not None:
        text = say(
            "Your step takes the result of lmo for a direction. It is a point to go towards."
        )
    elif k and (multiple(move, vertex - tour.points[0]) or 0) > 0 and tour.goes_away(k):
        # That is a pairwise step too, but code without any gives it as well.
        text = say(
            "Your step leaves the segment from the iterate to the result of lmo. It is parallel "
            "to the way from x0 to that result, and ends outside the set."
        )
    elif k and tour.goes_away(k):
        text = say(
            "Your step leaves the segment from the iterate to the result of lmo. It has the "
            "direction of an away or a pairwise step, but ends outside the set."
        )
    else:
        text = say("Your step leaves the segment from the iterate to the result of lmo.")
    return Fault(WRONG_METHOD, text, _off_segment(trial, tour, k))


def _off_segment(trial: Trial, tour: Tour, k: int) -> Place:
    gamma = 2 / (k + 2)
    if k and abs(tour.gammas[k - 1] - 2 / (k + 2)) <= OUTSIDE:
        gamma = 2 / (k + 3)
    right = tour.points[k] + gamma * tour.directions[k]
    own, due = told_apart(tour.points[k + 1], right)
    detail = say(
        "at {start} lmo gives {vertex}, and the next gradient for lmo is taken at {own}. With "
        "γ = {gamma}, say, the method goes to {right}.",
        start=shown(tour.points[k]),
        vertex=shown(tour.vertices[k]),
        own=own,
        gamma=shown(gamma),
        right=due,
    )
    return beside(trial, k + 1, detail, tour.calls[k + 1], say("Point"), tour.points[1:], right)
