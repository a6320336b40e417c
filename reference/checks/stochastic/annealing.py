"""A chain that is seen only through its proposals: it must roam at first and settle at last.

A proposal is the state plus independent noise. So the covariance of successive proposals is the
variance of the state, whatever the proposals' size and shape.
"""

import math
from collections.abc import Sequence

import numpy as np

from reference.arrays import Matrix, Vector
from reference.checks.stochastic.progress import gap_left, working
from reference.checks.stochastic.randomness import FIXED_SEED, FLAWED, dots, pooled, seeded_alike
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.stochastic.proposals import proposals_of
from reference.evidence.trial import Trial
from reference.text import say

FOUND_SHARE = 1 / 3
HOT_PART = 1 / 10
COLD_PART = 1 / 6
# Calibrated on 12 runs at the corners of the ranges that the statement allows.
# Annealing gives at least 0.81 ± 0.03, and random descent 0.5 ± 0.025.
LEAST_CLIMBING = 0.62
# Annealing gives at least 0.56 ± 0.05, and independent points 0.
LEAST_MEMORY = 0.2
# The smallest allowed proposals are typically 0.6 apart.
LEAST_STRIDE = 0.3
# A frozen chain gives 0 ± 0.07, and one at a temperature of 2 over 1.4.
MOST_ROAMING = 0.45
# A figure from fewer runs is too noisy to fault.
LEAST_RUNS = 8
SHORTEST_RUN = 12


def global_basin(trials: Sequence[Trial]) -> Verdict:
    """Enough runs must end in the global basin. Then the unlucky ones lose nothing."""
    verdict = Verdict()
    worked = working(verdict, trials)
    found = {trial: _in_global_basin(trial) for trial in worked}
    hits, needed = sum(found.values()), math.ceil(FOUND_SHARE * len(trials))
    if worked:
        verdict.measure(
            "found",
            say("Share of runs that found the global basin"),
            dict.fromkeys(worked, hits / len(trials)),
        )
    if hits >= needed:
        # A chain may come back to its start: that is bad luck too.
        return Verdict(figures=verdict.figures) if _all_ran(trials) else verdict
    text = say(
        "{hits} of {runs} runs ended in the global basin, where at least {needed} were expected. "
        "Check the size of the proposals, the temperatures, and which point you return.",
        hits=hits,
        runs=len(trials),
        needed=needed,
    )
    for trial in worked:
        if not found[trial]:
            verdict.fault(trial, FLAWED if gap_left(trial) < 1 else 0.0, "inaccurate", text)
    return verdict


def _all_ran(trials: Sequence[Trial]) -> bool:
    return all(2 * len(trial.log) >= trial.case.arguments["steps"] for trial in trials)


def _in_global_basin(trial: Trial) -> bool:
    problem = trial.case.problem
    near = np.abs(trial.answer - problem.minimiser).max() < problem.spacing
    return bool(near and problem.f(trial.answer) < problem.runner_up)


def roams_then_settles(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    runs = [trial for trial in trials if len(proposals_of(trial).values) >= SHORTEST_RUN]
    text = say("Your code tried too few different points to make a chain. Use all the steps.")
    verdict.fault([t for t in trials if t.answered and t not in runs], 0.0, "no-work", text)
    climbing = {trial: _climbing(trial) for trial in runs}
    roaming = {trial: _covariance(_cold(trial)) for trial in runs}
    verdict.measure(
        "climbing",
        say("Early proposals that follow the last one away from the lowest point"),
        climbing,
        reference=(_climbing(trial.baseline) for trial in runs),
    )
    verdict.measure(
        "roaming",
        say("Variance of the state in the last sixth of the run"),
        roaming,
        theory=0.0,
        reference=(_covariance(_cold(trial.baseline)) for trial in runs),
    )
    if len(runs) < LEAST_RUNS:
        return verdict
    hot = [_hot(trial) for trial in runs]
    stride = float(np.median(pooled(np.linalg.norm(np.diff(p, axis=0), axis=1) for p in hot)))
    memory = float(np.mean([_covariance(p) / p.var(axis=0).sum() for p in hot]))
    climbed, roamed = float(np.mean([*climbing.values()])), float(np.median([*roaming.values()]))
    if seeded_alike([p[:1] - t.case.arguments["x0"] for t, p in zip(runs, hot, strict=True)]):
        verdict.fault(trials, 2 * FLAWED, "fixed-seed", FIXED_SEED)
    if not climbed >= LEAST_CLIMBING:
        text = say(
            "Even in the first tenth of the run your proposals surround the lowest point so far, "
            "as in random descent: {share} of them follow the previous one, where chance gives "
            "0.5. Check that uphill moves are accepted while it is hot, and how fast you cool.",
            share=climbed,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif not memory >= LEAST_MEMORY:
        text = say(
            "Your early proposals do not follow a chain: successive ones have a correlation of "
            "only {memory}. Add each offset to the current state.",
            memory=memory,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif not stride >= LEAST_STRIDE:
        text = say(
            "Your early proposals are typically {stride} apart, too close to leave a basin. "
            "Draw each at random, with the size that the statement gives.",
            stride=stride,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif not roamed <= MOST_ROAMING:
        text = say(
            "In the last sixth of the run your chain still roams, with a variance of {variance} "
            "where at most {allowed} was expected. Check the final temperature, and the sign in "
            "the probability of an uphill move.",
            variance=roamed,
            allowed=MOST_ROAMING,
        )
        verdict.fault(trials, FLAWED, "never-cools", text)
    return verdict


def _hot(trial: Trial) -> Matrix:
    return proposals_of(trial).points[: math.ceil(HOT_PART * trial.case.arguments["steps"])]


def _cold(trial: Trial) -> Matrix:
    points = proposals_of(trial).points
    return points[-math.ceil(COLD_PART * len(points)) :]


def _covariance(points: Matrix) -> float:
    centred = points - points.mean(axis=0)
    return float(dots(centred[:-1], centred[1:]).mean())


def _climbing(trial: Trial) -> float:
    """Seen from the lowest point so far, how often a proposal is on the side of the one before.
    For a search that only descends it is a fair coin."""
    run = proposals_of(trial)
    records = run.records()
    offsets = run.offsets(records)[: len(_hot(trial))]
    along: Vector = dots(offsets[:-1], offsets[1:])[~records[: len(offsets) - 1]]
    return float(np.mean(along > 0)) if along.size else 0.5
