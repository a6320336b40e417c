"""Whether a run's calls are enough to show the method, and which of them were not needed."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from reference.checks.descent import cost
from reference.checks.descent.directions import require_calls
from reference.checks.descent.stopping import went_on
from reference.checks.places import Place, first_place, rows_to, shown, told_apart
from reference.checks.scales import WASTEFUL
from reference.checks.second_order.trial_steps import Breach, in_several_runs
from reference.checks.verdict import WRONG_METHOD, Rank, Verdict
from reference.checks.waste import charge_differences
from reference.evidence.differences import plain_log
from reference.evidence.iterates.models import oracles_of
from reference.evidence.iterates.path import SHORTEST_STEP
from reference.evidence.iterates.reading import path_of
from reference.evidence.length import ENOUGH_STEPS
from reference.evidence.model_steps import Proposal, proposals, rounds_of
from reference.evidence.trial import Trial
from reference.text import say

# A test on the step or on f takes up to two more steps, and a report a few more calls.
IDLE_STEPS, IDLE_CALLS = 3, 4
# A run that spends this many times as much there has missed its stop, whatever the others do.
ENDLESS = 8
# One step does solve a quadratic, and a slip can land on a public case's minimiser at the origin.
FEWEST_LEAPS = 5


def require_work(verdict: Verdict, trials: Sequence[Trial], *oracles: str) -> bool:
    """Fault all trials if most never ask these oracles, or are at the answer after one step."""
    # Code that stops at x0 has had no use for them yet.
    moved = [t for t in trials if not np.array_equal(t.answer, t.case.arguments["x0"])]
    for oracle in oracles:
        if not require_calls(missing := Verdict(), moved, oracle):
            place = first_place(moved, partial(_without, oracle))
            verdict.fault(trials, 0.0, WRONG_METHOD, missing.notes[0].text, place)
            return False

    def leap(trial: Trial) -> Place | None:
        path = path_of(trial)
        if len(path) > 1 or not np.linalg.norm(path.problem.grad(trial.answer)) <= trial.eps:
            return None
        detail = say(
            "your code answers {point}. The reference solver needs {count} steps to get there.",
            point=shown(trial.answer),
            count=len(usual := path_of(trial.baseline)),
        )
        return Place(
            trial, 1, detail, (), say("Point"), rows_to(1, [trial.answer], usual.points[1:])
        )

    long = [t for t in trials if t.answered and len(path_of(t.baseline)) >= ENOUGH_STEPS]
    if len(leaps := list(filter(leap, long))) < max(len(long) / 2, FEWEST_LEAPS):
        return True
    text = say("Your calls do not show the steps that lead from x0 to the answer.")
    verdict.fault(trials, 0.0, WRONG_METHOD, text, first_place(leaps, leap))
    return False


def _without(oracle: str, trial: Trial) -> Place | None:
    if trial.log.to(oracle) or not len(trial.log):
        return None
    detail = say(
        "the method asks for {oracle} at {point}. None of your {count} calls is to {oracle}.",
        oracle=oracle,
        point=shown(trial.case.arguments["x0"]),
        count=len(trial.log),
    )
    return Place(trial, 1, detail)


def stops(trials: Sequence[Trial], *, also: Sequence[str] = ()) -> Verdict:
    """At the minimiser steps vanish, so a loop that goes on there adds calls and no iterates.
    Calls for the matrix count, and those to the oracles `also`."""

    def idling(trial: Trial) -> float:
        """The calls at the minimiser, over those that are allowed there."""
        path, asked = path_of(trial), plain_log(trial).points(oracles_of(trial)[1], *also)
        if not (len(path) and len(asked)) or not path.ends_within(trial.eps):
            return 0.0
        # What is as near to the answer as the iterate that met eps came no earlier.
        errors = np.linalg.norm(np.vstack([asked, path.points[-1]]) - trial.answer, axis=1)
        idle = int(np.sum(errors[:-1] <= errors[-1] + SHORTEST_STEP))
        return idle / (IDLE_CALLS + IDLE_STEPS * (len(asked) - idle) / len(path))

    verdict = Verdict()
    idle = {trial: times for trial in trials if (times := idling(trial)) > 1}
    if 2 * len(idle) > len(trials) or max(idle.values(), default=0) > ENDLESS:
        text = say("Your run meets eps in time, and then spends more iterations.")
        place = first_place(idle, went_on)
        verdict.fault(trials, WASTEFUL, "too-many-evaluations", text, place, Rank.CAUSE)
    return verdict


def residuals_and_jacobians(trials: Sequence[Trial]) -> Verdict:
    """A line search may find a residual that the loop then asks for itself, as with f in Newton's
    method. That repeats no call at x0."""

    def searches(trial: Trial) -> bool:
        return any(len(each.tried) > 1 for each in rounds_of(trial))

    def repeats_the_start(trial: Trial) -> bool:
        x0 = trial.case.arguments["x0"]
        return sum(np.array_equal(x, x0) for x in trial.log.points("residual")) > 1

    excused = any(map(searches, trials)) and not all(map(repeats_the_start, trials))
    return cost.repeats(trials, oracles=("jac",) if excused else ("jac", "residual"))


def derivatives(trials: Sequence[Trial]) -> Verdict:
    """For a method that refuses steps: the given derivatives, and none at a refused point."""

    def wasted(trial: Trial) -> list[Proposal]:
        asked = {x.tobytes() for x in trial.log.points(oracles_of(trial)[1])}
        tried = (p for each in rounds_of(trial) if each.taken for p in each.tried)
        return [p for p in tried if p.failed and not p.taken and p.point.tobytes() in asked]

    def place(trial: Trial, tried: Proposal) -> Place:
        low, high = told_apart(tried.model.value, tried.value)
        detail = say(
            "the trial point {point} takes f from {low} up to {high} and is refused, yet {oracle} "
            "is asked for there.",
            point=shown(tried.point),
            low=low,
            high=high,
            oracle=oracle,
        )
        call = next(
            index
            for index, call in enumerate(trial.log.calls)
            if call.oracle == oracle and np.array_equal(call.point, tried.point)
        )
        return Place(trial, tried.number, detail, (call,))

    verdict, oracle = Verdict(), oracles_of(trials[0])[1]
    # Where rises are taken too, the log does not show for certain which ones were refused.
    climbs = any(p.taken and p.failed for trial in trials for p in proposals(trial))
    if not climbs and in_several_runs(steps := {trial: wasted(trial) for trial in trials}):
        text = say("You ask for {oracle} at trial points that you then refuse.", oracle=oracle)
        Breach("unused-derivative", text, steps, place, WASTEFUL).charge(verdict, trials)
    charge_differences(verdict, trials)
    return verdict
