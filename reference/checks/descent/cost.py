"""What a descent method spends: iterations tightly, calls in each of them loosely."""

import math
from collections.abc import Sequence

from reference.checks.descent.overrun import charge_overrun, steps_in_margin
from reference.checks.descent.pace import behind, costly_step, steps_in_theory
from reference.checks.descent.stopping import went_on
from reference.checks.scales import WASTEFUL, by_excess
from reference.checks.verdict import Rank, Verdict
from reference.checks.waste import charge_differences, first_repeat
from reference.evidence.iterates.reading import path_of, whole_path
from reference.evidence.repeats import asked_twice, idle_turns, repeated_calls
from reference.evidence.trial import Trial
from reference.text import say

# Ternary search to 1e-12 on [0, 10] takes 148 calls; a grid fine enough takes thousands.
CALLS_PER_ITERATION = 250
# Of the iterates. A stopping test after each sweep of the coordinates repeats a call at half of
# them in the plane; a second call in the loop does so at all.
REPEATED_SHARE = 0.6


def iterations(
    trials: Sequence[Trial],
    *,
    factor: float,
    spare: int,
    or_theory: bool = False,
) -> Verdict:
    """Allows `factor` times the reference's iterations, or the bound of the theory's linear rate
    where `or_theory` is set and that is more, and `spare` on top. A run that is in time may go on
    to a margin within eps."""
    verdict = Verdict()
    taken = {trial: len(whole_path(trial)) + idle_turns(trial) for trial in trials}
    usual = {trial: len(whole_path(trial.baseline)) for trial in trials}
    for trial in trials:
        bound = steps_in_theory(trial) if or_theory else 0
        allowed = max(math.ceil(factor * usual[trial]), bound) + spare
        in_time = allowed >= len(path_of(trial))
        if in_time and taken[trial] > allowed:
            allowed += steps_in_margin(trial)
        if in_time and taken[trial] > allowed:
            text = say("Your run meets eps in time, and then spends more iterations.")
            mark = by_excess(taken[trial], allowed)
            verdict.fault(trial, mark, "too-many-evaluations", text, went_on(trial), Rank.CAUSE)
        elif taken[trial] > allowed:
            text = say(
                "One case took {taken} iterations; the reference takes {usual}, and the allowance "
                "is {allowed}.",
                taken=taken[trial],
                usual=usual[trial],
                allowed=allowed,
            )
            mark = by_excess(taken[trial], allowed)
            verdict.fault(trial, mark, "too-many-evaluations", text, behind(trial))
    charge_overrun(verdict, trials)
    verdict.measure("iterations", say("Iterations"), taken, reference=usual.values())
    return verdict


def calls_per_iteration(trials: Sequence[Trial], *, allowed: int = CALLS_PER_ITERATION) -> Verdict:
    def spent(trial: Trial) -> float:
        return len(trial.log) / max(len(whole_path(trial)), 1)

    verdict = Verdict()
    for trial in trials:
        if spent(trial) > allowed:
            text = say(
                "{calls} calls in each iteration, where {allowed} are ample.",
                calls=round(spent(trial)),
                allowed=allowed,
            )
            mark = by_excess(spent(trial), allowed)
            verdict.fault(trial, mark, "too-many-evaluations", text, costly_step(trial))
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
        twice = asked_twice(trials, oracle)
        if sum(twice) > REPEATED_SHARE * len(twice):
            text = say(
                "{repeats} of {calls} calls to {oracle} repeated a point already evaluated. The "
                "method needs one at each iterate.",
                repeats=sum(len(repeated_calls(trial, oracle)) for trial in trials),
                calls=sum(len(trial.log.to(oracle)) for trial in trials),
                oracle=oracle,
            )
            place = first_repeat(trials, oracle)
            verdict.fault(trials, WASTEFUL, "repeated-evaluations", text, place)
    charge_differences(verdict, trials)
    return verdict
