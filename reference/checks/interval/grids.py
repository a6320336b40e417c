"""Uniform search: grids of n cells, each laid over the best part of the one before."""

from collections.abc import Sequence

from reference.checks.interval.cost import FREE_REPEATS, within_allowance
from reference.checks.interval.method import FLAWED, most
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.interval.grids import BOTH_CELLS, ONE_CELL, Spans, follows_grids
from reference.evidence.interval.shrinking import shrinking_per_call, steps_to_eps
from reference.evidence.trial import Trial
from reference.text import say

# The ends and the midpoint of a round may have been evaluated in the round before.
REPEATS_A_ROUND = 4
# Honest searches measure 0.7 to 1 times 2/n; the rest is room for extra calls in each round.
SLOWEST = 1.5


def _cells(trial: Trial) -> int:
    return int(trial.case.arguments["n"])


def _rounds(trial: Trial) -> int:
    return steps_to_eps(trial, 2 / _cells(trial)) + 1


def calls(trials: Sequence[Trial]) -> Verdict:
    return within_allowance(
        trials,
        lambda trial: _rounds(trial) * (_cells(trial) + 2) + FREE_REPEATS,
        free_repeats=lambda trial: REPEATS_A_ROUND * _rounds(trial),
    )


def contraction(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    measured = verdict.measure(
        "contraction",
        say("Shrinking of the interval in a round, in units of 2/n"),
        {trial: _per_round(trial) for trial in trials},
        theory=1.0,
        reference=(_per_round(trial.baseline) for trial in trials),
    )
    if measured is not None and measured > SLOWEST:
        text = say(
            "After each n − 1 new points the interval is {measured} times as long as 2/n would "
            "leave it. Look at the number of nodes and at which cells are kept.",
            measured=measured,
        )
        verdict.fault(trials, 0.0, "slow-convergence", text)
    return verdict


def _per_round(trial: Trial) -> float | None:
    n, per_call = _cells(trial), shrinking_per_call(trial, None)
    return None if per_call is None else per_call ** (n - 1) * n / 2


def refined(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()

    def following(more_cells: int = 0, spans: Spans = BOTH_CELLS, sign: int = 1) -> list[Trial]:
        return [t for t in trials if follows_grids(t, _cells(t) + more_cells, spans, sign)]

    if most(found := following(), trials):
        return verdict
    if most(following(more_cells=-1), trials) or most(following(more_cells=1), trials):
        text = say("Your grid has one cell more or fewer than n. n cells have n + 1 nodes.")
        verdict.fault(trials, FLAWED, "grid-size", text)
    elif most(following(spans=ONE_CELL), trials):
        text = say(
            "You keep one cell next to the best node, and the minimiser can lie in the other. "
            "Look at the ends of the next interval."
        )
        verdict.fault(trials, FLAWED, "wrong-cut", text)
    elif most(following(sign=-1), trials):
        text = say("You refine the grid around the greatest value. Look at the comparison.")
        verdict.fault(trials, 0.0, "comparison-reversed", text)
    else:
        text = say(
            "In {missed} of {cases} cases the calls are not grids of n equal cells, each on the "
            "two cells next to the best node of the one before.",
            missed=len(trials) - len(found),
            cases=len(trials),
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    return verdict
