"""How many calls a search on an interval spends, and how fast they shrink it."""

from collections.abc import Callable, Sequence
from statistics import median

from reference.checks.scales import WASTEFUL, by_excess
from reference.checks.verdict import Verdict
from reference.evidence.interval.probes import new_probes
from reference.evidence.interval.shrinking import shrinking_per_call, steps_to_eps
from reference.evidence.trial import Trial
from reference.text import say

# To pick the best point at the end and to report its value.
FREE_REPEATS = 3
# A search this slow earns nothing for convergence: a grid, in effect.
NO_CONTRACTION = 0.9


def calls(trials: Sequence[Trial], *, per_call: float, spare: int, near: float = 0.0) -> Verdict:
    """Allows the calls that shrink the interval to eps at `per_call` each, and `spare` more."""
    return within_allowance(trials, lambda trial: steps_to_eps(trial, per_call) + spare, near)


def within_allowance(
    trials: Sequence[Trial],
    allowance: Callable[[Trial], int],
    near: float = 0.0,
    free_repeats: Callable[[Trial], int] = lambda trial: FREE_REPEATS,
) -> Verdict:
    verdict = Verdict()
    for trial in trials:
        spent, free = len(trial.log), free_repeats(trial)
        allowed, new = allowance(trial), len(new_probes(trial, near))
        mark = by_excess(spent, allowed)
        if spent - new > free:
            text = say(
                "{calls} calls where {enough} suffice; {repeats} repeated a point already "
                "evaluated. Keep the value of the point that survives.",
                calls=spent,
                enough=min(new, allowed),
                repeats=spent - new,
            )
            mark = min(mark, WASTEFUL, by_excess(spent, new))
            verdict.fault(trial, mark, "repeated-evaluations", text)
        if min(new + free, spent) > allowed:
            text = say(
                "{calls} calls where at most {allowed} are needed. Look for calls that the method "
                "does not use, and for a search that goes on after eps is reached.",
                calls=spent,
                allowed=allowed,
            )
            verdict.fault(trial, mark, "too-many-evaluations", text)
    verdict.measure(
        "calls",
        say("Calls to f"),
        {trial: len(trial.log) for trial in trials},
        reference=(len(trial.baseline.log) for trial in trials),
    )
    return verdict


def contraction(trials: Sequence[Trial], *, slowest: float, method: str | None = None) -> Verdict:
    """The factor by which the interval shrinks for each call, as a median over the cases."""
    verdict = Verdict()
    theory = median(trial.theory.ratio_on(trial.case) for trial in trials)
    measured = verdict.measure(
        "contraction",
        say("Shrinking of the interval for each call"),
        {trial: shrinking_per_call(trial, method) for trial in trials},
        theory=theory,
        reference=(shrinking_per_call(trial.baseline, method) for trial in trials),
    )
    if measured is not None and measured > slowest:
        text = say(
            "Each call shrinks the interval by {measured}, where the method gives {theory}. "
            "Look at where the new points are placed and which part is kept.",
            measured=measured,
            theory=theory,
        )
        mark = (NO_CONTRACTION - measured) / (NO_CONTRACTION - slowest)
        verdict.fault(trials, min(mark, 0.5), "slow-convergence", text)
    return verdict
