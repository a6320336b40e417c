"""Whether the offsets of a walk's trial points are fair random draws."""

from collections.abc import Iterable, Sequence

import numpy as np

from reference.arrays import Matrix, Vector
from reference.checks.stochastic.chance import lopsided
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.trial import Trial
from reference.text import say

FLAWED = 0.25
# A shorter offset may have lost its direction to rounding, or its centre to a tie of values.
SHORTEST = 1e-6
# Random directions coincide to five digits in under 0.001 of the draws; a search along the axes
# or by finite differences repeats over half of its directions.
REPEATED_DIRECTIONS = 0.2
# All runs but one of twelve lean the same way.
SAME_SIDE = 0.8
# Rounding zeroes a coordinate of under 1e-9 of the offsets.
LEAST_ZEROS = 3
FIXED_SEED = say(
    "The runs start with the same offsets, so they are not independent. "
    "Draw from the rng that you are given, and set no seed of your own."
)


def dots(first: Matrix, second: Matrix) -> Vector:
    return np.asarray(np.einsum("ij,ij->i", first, second))


def pooled(parts: Iterable[Vector]) -> Vector:
    return np.concatenate([np.empty(0), *parts])


def require_random(verdict: Verdict, trials: Sequence[Trial], offsets: Sequence[Matrix]) -> bool:
    """Whether each run's offsets are fresh symmetric draws. If not, the verdict says why."""
    runs = [run[np.linalg.norm(run, axis=1) > SHORTEST] for run in offsets]
    total = sum(map(len, runs))
    repeated = sum(len(run) - len(set(_directions(run))) for run in runs)
    if repeated > REPEATED_DIRECTIONS * total:
        text = say(
            "{repeated} of {total} trial points lie in a direction that was tried before. "
            "Draw each coordinate of each offset anew.",
            repeated=repeated,
            total=total,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif sum(int(np.sum(run == 0)) for run in runs) >= max(len(runs), LEAST_ZEROS):
        text = say(
            "Some trial points keep a coordinate of the current point, which random offsets "
            "never do. Draw each coordinate of each offset anew."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif seeded_alike(runs):
        verdict.fault(trials, 2 * FLAWED, "fixed-seed", FIXED_SEED)
    elif any(_one_sided([run[:, axis] for run in runs]) for axis in (0, 1)):
        text = say(
            "The offsets of the trial points favour one side, where each should be as likely as "
            "its opposite. Check the range of the numbers that you draw."
        )
        verdict.fault(trials, FLAWED, "biased-proposals", text)
    elif lopsided(pooled(dots(run[:-1], run[1:]) for run in runs)):
        text = say(
            "Seen from the current point, each trial point's direction depends on the one before. "
            "Check which point you propose from and when it changes, and draw each offset anew."
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    else:
        return True
    return False


def seeded_alike(offsets: Sequence[Matrix]) -> bool:
    """Whether most runs share their first direction with another."""
    firsts = [first for run in offsets for first in _directions(run[:1])]
    return len(firsts) > 2 * len(set(firsts))


def _one_sided(runs: Sequence[Vector]) -> bool:
    """Offsets from the wrong centre lean too, but each run to a side of its own."""
    sides = [np.sign(np.sign(run).sum()) for run in runs]
    return lopsided(pooled(runs)) and bool(abs(np.mean(sides)) > SAME_SIDE)


def _directions(offsets: Matrix) -> list[tuple[float, ...]]:
    units = offsets / np.linalg.norm(offsets, axis=1, keepdims=True)
    return list(map(tuple, units.round(5).tolist()))
