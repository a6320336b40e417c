"""What a descent method spends: iterations tightly, calls in each of them loosely."""

import math
from collections.abc import Sequence

import numpy as np

from reference.checks.descent.stopping import went_on
from reference.checks.scales import WASTEFUL, by_excess
from reference.checks.verdict import Rank, Verdict
from reference.checks.waste import charge_differences, first_repeat
from reference.evidence.iterates.reading import path_of, whole_path
from reference.evidence.repeats import repeated_calls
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
    taken = {trial: len(whole_path(trial)) for trial in trials}
    usual = {trial: len(whole_path(trial.baseline)) for trial in trials}
    for trial in trials:
        bound = _steps_in_theory(trial) if or_theory else 0
        allowed = max(math.ceil(factor * usual[trial]), bound) + spare
        if taken[trial] > allowed >= len(path_of(trial)):
            text = say("Your run meets eps in time, and then spends more iterations.")
            mark = by_excess(taken[trial], allowed)
            verdict.fault(trial, mark, "too-many-evaluations", text, went_on(trial), Rank.CAUSE)
        elif taken[trial] > allowed:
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
        return len(trial.log) / max(len(whole_path(trial)), 1)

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
    """A derivative asked for twice at each iterate, or worked out by differences."""
    verdict = Verdict()
    for oracle in oracles:
        calls = sum(len(trial.log.to(oracle)) for trial in trials)
        repeated = sum(_needless(trial, oracle) for trial in trials)
        if repeated > REPEATED_SHARE * calls:
            text = say(
                "{repeats} of {calls} calls to {oracle} repeated a point already evaluated. "
                "Call it once at each iterate and keep the result.",
                repeats=repeated,
                calls=calls,
                oracle=oracle,
            )
            place = first_repeat(trials, oracle)
            verdict.fault(trials, WASTEFUL, "repeated-evaluations", text, place)
    charge_differences(verdict, trials)
    return verdict


def _needless(trial: Trial, oracle: str) -> int:
    """A line search that tests the slope at its last point makes the loop repeat that call at
    once, but never the one at the start. The last point may be asked for again to report on it."""
    asked = [index for index, call in enumerate(trial.log.calls) if call.oracle == oracle]
    if not asked:
        return 0
    last, before = trial.log.calls[asked[-1]].point, dict(zip(asked[1:], asked, strict=False))
    pairs = [
        (first, again)
        for first, again in repeated_calls(trial, oracle)
        if not np.array_equal(trial.log.calls[first].point, last)
    ]
    if any(first == asked[0] and again in asked[1:3] for first, again in pairs):
        return len(pairs)
    return sum(before[again] != first for first, again in pairs)


def _steps_in_theory(trial: Trial) -> int:
    """‖g_k‖ ≤ √(M/m)·qᵏ·‖g_0‖ on a quadratic, solved for k; 0 where there is no linear rate."""
    if not (q := trial.theory.ratio_on(trial.case)) < 1:
        return 0
    q = max(q, 1e-3)
    least, greatest = trial.case.problem.spectrum
    start = np.linalg.norm(trial.case.problem.grad(trial.case.arguments["x0"]))
    return math.ceil(math.log(trial.eps / (start * math.sqrt(greatest / least))) / math.log(q))
