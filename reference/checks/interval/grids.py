"""Uniform search: grids of n cells, each laid over the best part of the one before."""

import math
from collections.abc import Sequence

from reference.checks.interval.cost import FREE_REPEATS, within_allowance
from reference.checks.interval.following import FLAWED, first_departure, hold_to, most
from reference.checks.places import Place, first_place
from reference.checks.verdict import Verdict
from reference.evidence.interval.departures import keeps_to
from reference.evidence.interval.grids import BOTH_CELLS, ONE_CELL, Spans, follows_grids, grids_of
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
            "leave it.",
            measured=measured,
        )
        verdict.fault(trials, 0.0, "slow-convergence", text)
    return verdict


def _per_round(trial: Trial) -> float | None:
    n = _cells(trial)
    for spans in (BOTH_CELLS, ONE_CELL):
        if follows_grids(trial, n, spans):
            replay = grids_of(trial, n, spans)
            return math.pow(replay.lengths[-1] / replay.lengths[0], 1 / replay.steps) * n / 2
    per_call = shrinking_per_call(trial, None)
    return None if per_call is None else per_call ** (n - 1) * n / 2


def refined(trials: Sequence[Trial]) -> Verdict:
    verdict, replays = Verdict(), {trial: grids_of(trial, _cells(trial)) for trial in trials}
    faulty = [trial for trial in trials if not keeps_to(trial, replays[trial])]

    def following(more_cells: int = 0, spans: Spans = BOTH_CELLS) -> list[Trial]:
        return [t for t in faulty if follows_grids(t, _cells(t) + more_cells, spans)]

    def place(among: Sequence[Trial]) -> Place | None:
        return first_place(among, lambda trial: first_departure(trial, replays[trial]))

    if most(found := max(following(-1), following(1), key=len), trials):
        text = say("Your grid has one cell more or fewer than n. n cells have n + 1 nodes.")
        verdict.fault(trials, FLAWED, "grid-size", text, place(found))
    elif most(found := following(spans=ONE_CELL), faulty):
        text = say(
            "Your next grid covers only one cell next to the best node, and the minimiser can lie "
            "in the other."
        )
        verdict.fault(trials, FLAWED, "wrong-cut", text, place(found))
    else:
        hold_to(verdict, replays, say("uniform search"))
    return verdict
