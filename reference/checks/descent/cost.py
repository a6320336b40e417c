"""What a descent method spends: iterations tightly, calls in each of them loosely."""

import math
from collections.abc import Sequence

import numpy as np

from reference.checks.scales import WASTEFUL, by_excess
from reference.checks.verdict import Verdict
from reference.evidence.iterates.reading import path_of
from reference.evidence.trial import Trial
from reference.text import say

# Ternary search to 1e-12 on [0, 10] takes 148 calls; a grid fine enough takes thousands.
CALLS_PER_ITERATION = 250
# A second call at each iterate makes over 0.4 of Newton's calls repeats; one more call at x0
# alone makes under 0.2.
REPEATED_SHARE = 0.3


def iterations(
    trials: Sequence[Trial],
    *,
    factor: float,
    spare: int,
    or_theory: bool = False,
) -> Verdict:
    """Allows `factor` times the reference's iterations, or the bound of the theory's linear rate
    where `or_theory` is set and that is more, and `spare` on top."""
    verdict = Verdict()
    taken = {trial: len(path_of(trial)) for trial in trials}
    usual = {trial: len(path_of(trial.baseline)) for trial in trials}
    for trial in trials:
        bound = _steps_in_theory(trial) if or_theory else 0
        allowed = max(math.ceil(factor * usual[trial]), bound) + spare
        if taken[trial] > allowed:
            text = say(
                "One case took {taken} iterations; the reference takes {usual}, and the allowance "
                "is {allowed}. "
                "Look at the length of the steps and at the stopping test.",
                taken=taken[trial],
                usual=usual[trial],
                allowed=allowed,
            )
            verdict.fault(trial, by_excess(taken[trial], allowed), "too-many-evaluations", text)
    verdict.measure("iterations", say("Iterations"), taken, reference=usual.values())
    return verdict


def calls_per_iteration(trials: Sequence[Trial], *, allowed: int = CALLS_PER_ITERATION) -> Verdict:
    def spent(trial: Trial) -> float:
        return len(trial.log) / max(len(path_of(trial)), 1)

    verdict = Verdict()
    for trial in trials:
        if spent(trial) > allowed:
            text = say(
                "{calls} calls in each iteration, where {allowed} are ample. "
                "Use a line search that shrinks its interval, not a grid.",
                calls=round(spent(trial)),
                allowed=allowed,
            )
            verdict.fault(trial, by_excess(spent(trial), allowed), "too-many-evaluations", text)
    verdict.measure(
        "calls-per-iteration",
        say("Calls in each iteration"),
        {trial: spent(trial) for trial in trials},
        reference=(spent(trial.baseline) for trial in trials),
    )
    return verdict


def repeats(trials: Sequence[Trial], *, oracles: Sequence[str] = ("grad", "hess")) -> Verdict:
    """A derivative asked for twice at each iterate.

    A line search that tests the slope at its last point also makes the loop repeat that call,
    but never the one at the start; so only a run that repeats its first call is charged.
    """
    verdict = Verdict()
    for oracle in oracles:
        runs = [[np.asarray(call.point).tobytes() for call in t.log.to(oracle)] for t in trials]
        calls = sum(map(len, runs))
        repeated = sum(_repeated(run) for run in runs if run and run[0] in run[1:3])
        if repeated > REPEATED_SHARE * calls:
            text = say(
                "{repeats} of {calls} calls to {oracle} repeated a point already evaluated. "
                "Call it once at each iterate and keep the result.",
                repeats=repeated,
                calls=calls,
                oracle=oracle,
            )
            verdict.fault(trials, WASTEFUL, "repeated-evaluations", text)
    return verdict


def _repeated(points: list[bytes]) -> int:
    """Not counting the last point, which may be asked for again to report on it."""
    earlier = [point for point in points if point != points[-1]]
    return len(earlier) - len(set(earlier))


def _steps_in_theory(trial: Trial) -> int:
    """‖g_k‖ ≤ √(M/m)·qᵏ·‖g_0‖ on a quadratic, solved for k; 0 where there is no linear rate."""
    if not (q := trial.theory.ratio_on(trial.case)) < 1:
        return 0
    q = max(q, 1e-3)
    least, greatest = trial.case.problem.spectrum
    start = np.linalg.norm(trial.case.problem.grad(trial.case.arguments["x0"]))
    return math.ceil(math.log(trial.eps / (start * math.sqrt(greatest / least))) / math.log(q))
