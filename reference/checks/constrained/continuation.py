"""Penalty and barrier methods: the answer ends a row of inner problems with a growing t."""

from collections.abc import Sequence

import numpy as np

from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.constrained.stages import (
    Weights,
    answer_fit,
    fit_stage,
    gradient_calls,
    push_of,
)
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import Text, say

# Residuals are shares of ‖∇f(x*)‖. Solving to a gradient of eps leaves at most 0.025.
STAGE_RESIDUAL = 0.05
# An answer that is just accurate enough, from a looser inner solver, can leave 0.25.
ANSWER_RESIDUAL = 0.25
# In units of eps. A factor of 100 from an almost sufficient t ends 0.005 from the boundary, and
# methods that solve for the boundary end within rounding of it.
ON_BOUNDARY = 1e-5
# The least factor allowed for t is 2, and a fitted one is off by a few per cent.
GROWTH = 1.8
# A first t of 10 with a factor of 100 still shows growth wherever a second stage is needed.
ENOUGH_CASES = 0.7
SINGLE_STAGE = 0.5


def stages(
    trials: Sequence[Trial],
    *,
    weights: Sequence[Weights],
    advice: Text,
    rival: Weights | None = None,
    mistakes: Sequence[Mistake] = (),
) -> Verdict:
    """Answers minimise an inner problem with one of `weights`, and earlier stages had another t.

    Stages under the `rival` term show the neighbouring method. A mistake's formula is `Weights`.
    """
    verdict = Verdict()
    binding = [trial for trial in trials if trial.case.problem.binds]
    answered = [trial for trial in binding if trial.answered]
    ended = [trial for trial in answered if any(_ends_on(trial, each) for each in weights)]
    if 2 * len(ended) < len(binding) and _name_mistake(verdict, binding, mistakes):
        return verdict
    if rival and 2 * len(alike := [t for t in binding if _has_stage(t, rival)]) > len(binding):
        text = say(
            "In {count} of {cases} cases your calls settle outside the feasible set, at the "
            "minimiser of a penalty function. {advice}",
            count=len(alike),
            cases=len(binding),
            advice=advice,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif 2 * len(ended) < len(answered):
        text = say(
            "Only {count} of {cases} answers with an active constraint minimise an inner problem "
            "of this method. {advice}",
            count=len(ended),
            cases=len(answered),
            advice=advice,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    else:
        _judge_growth(verdict, trials, ended, weights)
    return verdict


def _judge_growth(
    verdict: Verdict, trials: Sequence[Trial], ended: Sequence[Trial], weights: Sequence[Weights]
) -> None:
    growth = {trial: _growth(trial, weights) for trial in ended}
    usual = (_growth(trial.baseline, weights) for trial in ended)
    verdict.measure("growth", say("Growth of t over the stages"), growth, reference=usual)
    grown = sum(factor >= GROWTH for factor in growth.values())
    if grown < ENOUGH_CASES * len(ended):
        text = say(
            "Only {count} of {cases} cases pass through the minimiser for a smaller t. "
            "Start from a t of at most 10, and solve each inner problem before raising it.",
            count=grown,
            cases=len(ended),
        )
        verdict.fault(trials, SINGLE_STAGE, "single-stage", text)


def _name_mistake(verdict: Verdict, trials: Sequence[Trial], mistakes: Sequence[Mistake]) -> bool:
    """Mistakes agree where every constraint ends at zero, so the one seen most often is named."""
    counts = [sum(_settles_under(trial, each.formula) for trial in trials) for each in mistakes]
    if 2 * max(counts, default=0) <= len(trials):
        return False
    likeliest = mistakes[counts.index(max(counts))]
    verdict.fault(trials, 0.0, likeliest.code, likeliest.text)
    return True


def _settles_under(trial: Trial, weights: Weights) -> bool:
    """The run ends away from x*, at a stage of this term or where the term alone is stationary."""
    problem, points = trial.case.problem, gradient_calls(trial)[0]
    last = trial.answer[None] if trial.answered else points[-1:]
    if not len(last) or abs(problem.f(last[0]) - problem.f(problem.minimiser)) <= trial.eps:
        return False
    own, at_solution = (push_of(trial, x, weights) for x in (last, problem.minimiser[None]))
    if np.linalg.norm(own) < STAGE_RESIDUAL * np.linalg.norm(at_solution):
        return True
    return bool(
        fit_stage(trial, last, problem.grad(last[0])[None], weights).residuals <= STAGE_RESIDUAL
    )


def _ends_on(trial: Trial, weights: Weights) -> bool:
    distance = abs(trial.case.problem.cons(trial.answer).max())
    residual = answer_fit(trial, weights).residuals[0]
    return bool(distance > ON_BOUNDARY * trial.eps and residual <= ANSWER_RESIDUAL)


def _has_stage(trial: Trial, weights: Weights) -> bool:
    return bool(
        (fit_stage(trial, *gradient_calls(trial), weights).residuals <= STAGE_RESIDUAL).any()
    )


def _growth(trial: Trial, weights: Sequence[Weights]) -> float:
    """How many times the answer's t exceeds the least t of a stage, under the best-fitting term."""
    best = min(weights, key=lambda each: answer_fit(trial, each).residuals[0])
    last, factors = answer_fit(trial, best).scales[0], [1.0]
    points, gradients = gradient_calls(trial)
    fit = fit_stage(trial, points, gradients, best)
    distances = np.abs(trial.case.problem.cons(np.vstack([points, trial.answer])).max(axis=1))
    ratios = fit.scales[(fit.residuals <= STAGE_RESIDUAL) & (distances[:-1] > distances[-1])] / last
    return float(np.concatenate([factors, ratios, 1 / ratios]).max())
