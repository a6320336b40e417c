"""Gauss–Newton steps, plain and damped."""

from collections.abc import Sequence

import numpy as np

from reference.checks.descent import rate
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.second_order import damping, lengths, systems, trial_steps
from reference.checks.second_order.downhill import accepts_rises
from reference.checks.second_order.effort import require_work
from reference.checks.second_order.searches import points
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates.hessians import newton_iterates
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.model_steps import proposals, rounds_of
from reference.evidence.trial import Trial
from reference.text import say

# Exact data leave f* under 1e-30, and the noisy fits above 1e-5.
ZERO_RESIDUAL = 1e-20


def not_a_plateau(trials: Sequence[Trial]) -> Verdict:
    """Far from the data a curve stops depending on its parameters, and Jᵀr vanishes there too."""

    def stranded(trial: Trial) -> bool:
        problem, x, x0 = trial.case.problem, trial.answer, trial.case.arguments["x0"]
        flatter = np.linalg.norm(problem.grad(x)) < np.linalg.norm(problem.grad(x0))
        return bool(flatter and not problem.f(x) < problem.f(x0))

    def place(trial: Trial) -> Place:
        problem, path = trial.case.problem, path_of(trial)
        start, end = told_apart(problem.f(trial.case.arguments["x0"]), problem.f(trial.answer))
        detail = say(
            "your code answers {point}, where f is {end}. At x0 it is {start}.",
            point=shown(trial.answer),
            end=end,
            start=start,
        )
        return Place(trial, len(path) or None, detail, call_at(trial, trial.answer))

    verdict, found = Verdict(), list(filter(stranded, trials))
    text = say("The answer fits no better than x0, although its gradient is shorter.")
    verdict.fault(found, 0.0, "plateau", text, first_place(found, place), Rank.SYMPTOM)
    return verdict


def _exact(trials: Sequence[Trial]) -> list[Trial]:
    return [t for t in trials if t.case.problem.f(t.case.problem.minimiser) < ZERO_RESIDUAL]


def _spread(verdict: Verdict, trials: Sequence[Trial]) -> Verdict:
    """A rate is a property of the code, so the cases that cannot show it share the mark."""
    if verdict.marks:
        verdict.marks = dict.fromkeys(trials, min(verdict.marks.values()))
    return verdict


def order_two(trials: Sequence[Trial]) -> Verdict:
    return _spread(lengths.slowness(rate.quadratic(_exact(trials)), trials), trials)


def superlinear(trials: Sequence[Trial]) -> Verdict:
    """A small λ that never falls has a good ratio, and is linear all the same."""
    verdict = rate.superlinear(_exact(trials), advice=rate.STEP_ADVICE)
    if not verdict.notes and (breach := damping.never_falls(damping.read(trials))):
        verdict.fault(trials, 0.0, "slow-convergence", breach.text)
    return _spread(lengths.without_advice(verdict), trials)


def gauss_newton(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if require_work(verdict, trials, "jac"):
        runs = {trial: systems.steps_of(rounds_of(trial, newton_iterates)) for trial in trials}
        name = say("the Gauss–Newton direction")
        if systems.require(verdict, runs, name, rival=lambda: damping.is_present(trials)):
            lengths.judge_search(verdict, trials)
    return points.come_first(verdict, trials)


def damped(trials: Sequence[Trial]) -> Verdict:
    return points.without_a_search(_damped(trials), trials)


def _damped(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if not require_work(verdict, trials, "jac"):
        return verdict
    runs = damping.read(trials)
    misfit, rises = damping.does_not_fit(verdict, runs), accepts_rises(verdict, trials)
    elsewhere = trial_steps.moves_elsewhere(trials)
    if uphill := trial_steps.starts_uphill({trial: proposals(trial) for trial in trials}):
        trial_steps.opening(elsewhere, uphill).charge(verdict, trials)
        return verdict
    trial_steps.charge_first(
        verdict,
        trials,
        elsewhere,
        trial_steps.keeps_an_old_matrix(trials) or misfit or damping.is_absent(runs),
        rises,
        trial_steps.refuses_good_steps(trials),
        damping.is_reversed(runs),
        damping.is_not_raised(runs),
    )
    if not verdict.notes and (breach := damping.never_falls(runs) or damping.out_of_range(runs)):
        breach.charge(verdict, trials)
    if not verdict.notes and (breach := damping.leaps(runs)):
        breach.charge(verdict, trials)
    return verdict
