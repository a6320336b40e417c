"""Accuracy and cost of a run that stops on the duality gap."""

import math
from collections.abc import Sequence
from statistics import median

from reference.checks.places import Place, first_place, shown
from reference.checks.scales import WASTEFUL, by_digits, by_excess
from reference.checks.verdict import Rank, Verdict
from reference.checks.waste import charge_differences, first_repeat
from reference.evidence.nonsmooth.geometry import first, same
from reference.evidence.nonsmooth.vertices import tour_of
from reference.evidence.repeats import repeated_calls
from reference.evidence.trial import Trial, per_trial
from reference.text import say

# Far above what thousands of convex combinations leave.
OUTSIDE = 1e-7
# Code may stop at a tenth of eps to be safe, and take a step or two to notice.
CAUTIOUS, SPARE_STEPS = 0.1, 2
# Calls to check the start and to report on the answer.
SPARE_CALLS = 2


@per_trial
def error_of(trial: Trial) -> float:
    """The gap at the answer; infinite outside the set, where it proves nothing."""
    problem = trial.case.problem
    if not problem.region.excess(trial.answer) <= OUTSIDE:
        return math.inf
    return float(problem.gap(trial.answer))


def small_gap(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    errors = {trial: error_of(trial) / trial.eps for trial in trials}
    usual = (error_of(trial.baseline) / trial.eps for trial in trials)
    verdict.measure("gap", say("Duality gap, in units of eps"), errors, reference=usual)
    for trial, error in errors.items():
        x0 = trial.case.arguments["x0"]
        if error <= 1 + 1e-9:
            continue
        if same(trial.answer, x0):
            text = say("Your code returned the starting point.")
            verdict.fault(trial, 0.0, "no-work", text, rank=Rank.SYMPTOM)
        elif math.isinf(error):
            verdict.fault(trial, 0.0, "inaccurate", say("Your answer lies outside the set."))
        else:
            text = say("The duality gap at your answer is {times} times eps.", times=error)
            mark = by_digits(error, trial.case.problem.gap(x0) / trial.eps, 1.0)
            verdict.fault(trial, mark, "inaccurate", text)
    return verdict


def iterations(trials: Sequence[Trial], *, allowed: int) -> Verdict:
    verdict = Verdict()
    made = {trial: tour_of(trial).steps for trial in trials}
    usual = [tour_of(trial.baseline).steps for trial in trials]
    verdict.measure("iterations", say("Iterations"), made, reference=usual)
    late = [trial for trial in trials if overruns(trial)]
    if 2 * len(late) > len(trials):
        text = say("Your run goes on after the duality gap is below eps.")
        mark = min(WASTEFUL, by_excess(median(made.values()), allowed))
        verdict.fault(trials, mark, "missed-stop", text, first_place(late, could_stop))
    elif (taken := median(made.values())) > allowed:
        text = say(
            "The median case takes {taken} iterations, where {allowed} are ample.",
            taken=round(taken),
            allowed=allowed,
        )
        slow = [trial for trial in trials if made[trial] > allowed]
        place = first_place(slow, lambda trial: gap_at(trial, allowed))
        verdict.fault(trials, by_excess(taken, allowed), "slow-convergence", text, place)
    return verdict


def overruns(trial: Trial) -> bool:
    """A run that has come to rest repeats its calls, and makes no further steps."""
    tour = tour_of(trial)
    k = first(tour.gaps <= CAUTIOUS * trial.eps)
    if k is None:
        return False
    later = sum(call.oracle == "lmo" for call in trial.log.calls[tour.lmo_calls[k] + 1 :])
    return later > SPARE_STEPS + SPARE_CALLS


def could_stop(trial: Trial) -> Place | None:
    tour = tour_of(trial)
    k = first(tour.gaps <= trial.eps)
    if k is None or not trial.case.problem.region.excess(tour.points[k]) <= OUTSIDE:
        return None
    return gap_at(trial, k)


def gap_at(trial: Trial, k: int) -> Place | None:
    tour = tour_of(trial)
    if k >= len(tour.gaps):
        return None
    detail = say(
        "at {point} the duality gap is {gap}, and eps is {eps}.",
        point=shown(tour.points[k]),
        gap=shown(tour.gaps[k]),
        eps=shown(trial.eps),
    )
    return Place(trial, k or None, detail, (tour.lmo_calls[k],))


def repeats(trials: Sequence[Trial]) -> Verdict:
    """A search on slopes may ask at the ends of its segment, so its gradients are not counted."""
    verdict = Verdict()
    charge_differences(verdict, trials)
    iterates = sum(len(tour_of(trial).vertices) for trial in trials)
    for oracle in ("grad", "lmo"):
        calls = sum(trial.log.counts()[oracle] for trial in trials)
        repeated = sum(len(repeated_calls(trial, oracle)) for trial in trials)
        searches = calls - repeated > iterates + SPARE_CALLS * len(trials)
        needless = repeated - len(trials) > iterates / 2 and not any(map(overruns, trials))
        if needless and not (oracle == "grad" and searches):
            text = say(
                "{repeats} of {calls} calls to {oracle} repeated a point already evaluated. The "
                "method needs one at each iterate.",
                repeats=repeated,
                calls=calls,
                oracle=oracle,
            )
            place = first_repeat(trials, oracle)
            verdict.fault(trials, WASTEFUL, "repeated-evaluations", text, place)
    return verdict
