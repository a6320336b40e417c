"""Gauss–Newton steps, plain and damped. The iterates are where the Jacobian was asked for."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from reference.arrays import Vector
from reference.checks.descent import rate
from reference.checks.descent.directions import CONFORMING, require, require_calls
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.iterates.hessians import newton_steps
from reference.evidence.iterates.reading import path_of
from reference.evidence.model_steps import MISFIT, Proposal, dampings_of, proposals
from reference.evidence.trial import Trial
from reference.text import say

# Exact data leave f* under 1e-30, and the noisy fits above 1e-5.
ZERO_RESIDUAL = 1e-20
# Later on a damped method's error lies along one eigenvector, where damping turns no step.
TELLING_STEPS = 3


def not_a_plateau(trials: Sequence[Trial]) -> Verdict:
    """Far from the data a curve stops depending on its parameters, and Jᵀr vanishes there too."""

    def stranded(trial: Trial) -> bool:
        problem, x, x0 = trial.case.problem, trial.answer, trial.case.arguments["x0"]
        flatter = np.linalg.norm(problem.grad(x)) < np.linalg.norm(problem.grad(x0))
        return bool(flatter and not problem.f(x) < problem.f(x0))

    verdict = Verdict()
    text = say(
        "The answer fits no better than x0. Its gradient is small only because the model is flat "
        "there. Look for a step that went too far."
    )
    verdict.fault(filter(stranded, trials), 0.0, "plateau", text)
    return verdict


def _exact(trials: Sequence[Trial]) -> list[Trial]:
    return [t for t in trials if t.case.problem.f(t.case.problem.minimiser) < ZERO_RESIDUAL]


def _spread(verdict: Verdict, trials: Sequence[Trial]) -> Verdict:
    """A rate is a property of the code, so the cases that cannot show it share the mark."""
    if verdict.marks:
        verdict.marks = dict.fromkeys(trials, min(verdict.marks.values()))
    return verdict


def order_two(trials: Sequence[Trial]) -> Verdict:
    return _spread(rate.quadratic(_exact(trials)), trials)


def superlinear(trials: Sequence[Trial]) -> Verdict:
    advice = say("The damping must fall after each success.")
    verdict = rate.superlinear(_exact(trials), advice=advice)
    return _spread(verdict, trials)


def gauss_newton(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if require_calls(verdict, trials, "jac"):
        require(
            verdict,
            trials,
            expected=newton_steps,
            name=say("the Gauss–Newton direction"),
            advice=say("Ask for the Jacobian at every iterate, and solve its system undamped."),
            most_steps=TELLING_STEPS,
        )
        _fresh_jacobians(verdict, trials)
    return verdict


def _fresh_jacobians(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """With one Jacobian the path is one leap to the answer, which on no curve is a full step."""
    long = [trial for trial in trials if len(path_of(trial.baseline)) > 2]
    stale = [t for t in long if len(t.log.to("jac")) == 1 and len(t.log.to("residual")) > 3]
    if 2 * len(stale) > len(long):
        text = say("You keep the first Jacobian for ever. Ask for a new one at every iterate.")
        verdict.fault(trials, 0.0, WRONG_METHOD, text)


def damped(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if not require_calls(verdict, trials, "jac"):
        return verdict
    runs = {trial: proposals(trial, "residual", "jac") for trial in trials}
    readings = {trial: dampings_of(trial, run) for trial, run in runs.items()}
    # One scaling must explain a whole solution: the one that explains the most steps.
    scaling = int(np.argmax(sum(np.sum(each > 0, axis=0) for each in readings.values())))
    dampings = {trial: each[:, scaling] for trial, each in readings.items()}
    shares = {t: float(np.mean(d[d != 0] > 0)) for t, d in dampings.items() if np.any(d != 0)}
    label = say("Share of altered steps that solve the damped system")
    verdict.measure("damped", label, shares, theory=1.0)
    if shares and np.mean(list(shares.values())) >= CONFORMING:
        _grows_after_failure(verdict, runs, dampings)
        return verdict
    text = say(
        "Only {damped} of {steps} trial steps solve (JᵀJ + λD)p = −Jᵀr with λ > 0. Damping must "
        "turn the step towards the antigradient, not only shorten it. Check the signs too.",
        damped=sum(int(np.sum(each > 0)) for each in dampings.values()),
        steps=sum(map(len, runs.values())),
    )
    verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict


def _grows_after_failure(
    verdict: Verdict, runs: dict[Trial, list[Proposal]], dampings: dict[Trial, Vector]
) -> None:
    failures, successes = [], []
    for trial, run in runs.items():
        for tried, (before, after) in zip(run, pairwise(dampings[trial]), strict=False):
            if before > 0 and after > 0:
                if tried.failed:
                    failures.append(after > before * (1 + MISFIT))
                else:
                    successes.append(after > before * (1 + MISFIT))
    if successes and np.mean(successes) > CONFORMING and not any(failures):
        text = say(
            "λ grew after {grew} of {steps} steps that lowered f. "
            "Look at which outcome of a step raises λ and which lowers it.",
            grew=int(sum(successes)),
            steps=len(successes),
        )
        verdict.fault(runs, 0.0, "damping-reversed", text)
    elif failures and np.mean(failures) < CONFORMING:
        text = say(
            "After {failed} steps that raised f, λ grew only {grew} times. "
            "A failed step calls for more damping.",
            failed=len(failures),
            grew=int(sum(failures)),
        )
        verdict.fault(runs, 0.0, "damping-not-raised", text)
