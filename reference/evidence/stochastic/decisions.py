"""What the proposals on terraces show of an annealer's offsets and decisions.

A proposal on the floor is always accepted, so the run falls into short stretches that start from
a known state. Within one, the state is one of its few points, and each proposal tells which.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix, Vector
from reference.evidence.stochastic.proposals import Draws, proposals_of
from reference.evidence.trial import Trial
from reference.problems.terraces import HEIGHTS

PHASES = 40
# Under 0.01 of the stretches are longer, and they are read this far.
LONGEST_STRETCH = 10
# So that one odd offset cannot decide between two rules.
_STRAY = 1e-4
# A run may stop in its last third.
_SHORTEST_SHARE = 0.6
_SIZE_GROUPS = 20
# exp(−|u/a|^p) is the normal law for p = 2, and a cube with soft sides for p = 8. With each, a in
# standard deviations and the integral over a line.
_SHAPES = ((2, 1.414, 2.507), (8, 1.783, 3.358))


class Walk(NamedTuple):
    points: Matrix
    levels: NDArray[np.intp]
    """Indices into HEIGHTS."""
    times: Vector
    """The share of the run that has passed at each proposal."""

    @property
    def phases(self) -> NDArray[np.intp]:
        return (self.times * PHASES).astype(np.intp)


def walk_of(trial: Trial, until: int | None = None) -> Walk:
    """Up to the step `until`."""
    run, length = proposals_of(trial), trial.case.arguments["steps"]
    made = len(run.values)
    if made > length or (trial.answered and made < _SHORTEST_SHARE * length):
        length = made
    heights = run.values - trial.case.problem.minimum
    levels = np.abs(heights[:, None] - np.array(HEIGHTS)).argmin(axis=1)
    return Walk(run.points[:until], levels[:until], np.arange(made)[:until] / max(length, 1))


def draws_after(trial: Trial, level: int = 0, until: int | None = None) -> Draws:
    """From each proposal at this level to the next, which is the offset if it was accepted."""
    walk = walk_of(trial, until)
    at = np.flatnonzero(walk.levels[:-1] == level)
    return Draws(trial, at + 2, walk.points[at + 1] - walk.points[at])


class OffsetLaw(NamedTuple):
    """As the known offsets show it. Their size may change in the course of the run."""

    times: Vector
    sizes: Vector
    """The root mean square of a coordinate."""
    shape: tuple[int, float, float]

    def density(self, offsets: Matrix, times: Vector) -> Vector:
        """In units of the size. The last axis of `offsets` holds the coordinates."""
        power, width, mass = self.shape
        size = np.exp(np.interp(times, self.times, np.log(self.sizes)))
        squares = np.minimum((offsets / (width * size[..., None])) ** 2, 1e6)
        heights = np.exp(-np.sum(squares ** (power // 2), axis=-1))
        return np.asarray(np.nan_to_num(heights) / mass ** offsets.shape[-1] + _STRAY)


def law_of(draws: Sequence[Draws]) -> OffsetLaw:
    offsets = np.concatenate([each.offsets for each in draws])
    times = np.concatenate([walk_of(each.trial).times[each.steps - 1] for each in draws])
    count = int(np.clip(len(times) // 40, 1, _SIZE_GROUPS))
    groups = np.array_split(np.argsort(times, kind="stable"), count)
    middles = np.array([times[group].mean() for group in groups])
    sizes = np.sqrt([np.mean(offsets[group] ** 2) for group in groups])
    laws = (OffsetLaw(middles, sizes, shape) for shape in _SHAPES)
    return max(laws, key=lambda law: float(np.log(law.density(offsets, times)).sum()))


def log_likelihoods(walks: Sequence[Walk], law: OffsetLaw, rules: NDArray[np.float32]) -> Vector:
    """Of the proposals under each rule, by the forward algorithm on all stretches at once.

    `rules[phase, level of the state, level of the proposal]` holds each rule's chance of a move.
    """
    points = np.concatenate([walk.points for walk in walks])
    levels = np.concatenate([walk.levels for walk in walks])
    times = np.concatenate([walk.times for walk in walks])
    phases = np.concatenate([walk.phases for walk in walks])
    goes_on = np.concatenate([np.arange(len(walk.levels))[::-1] > 0 for walk in walks])
    first = np.flatnonzero((levels == 0) & goes_on)
    belief = np.ones((first.size, 1, rules.shape[-1]), dtype=np.float32)
    total = np.zeros(rules.shape[-1])
    for depth in range(1, LONGEST_STRETCH):
        open_ = (levels[first + depth] > 0) & goes_on[first + depth]
        first, belief = first[open_], belief[open_]
        proposal, states = first + depth, first[:, None] + np.arange(depth + 1)
        chances = rules[phases[proposal, None], levels[states[:, :-1]], levels[proposal, None]]
        moved = belief * chances
        belief = np.concatenate([belief - moved, moved.sum(axis=1, keepdims=True)], axis=1)
        offsets = points[proposal + 1, None] - points[states]
        belief *= law.density(offsets, times[proposal + 1, None]).astype(np.float32)[..., None]
        mass = belief.sum(axis=1, keepdims=True)
        belief /= mass
        total += np.log(mass).sum(axis=(0, 1), dtype=float)
    return total


def first_decisions(walk: Walk, law: OffsetLaw) -> tuple[NDArray[np.intp], Vector]:
    """The uphill proposals from the floor, and for each how many times likelier the next proposal
    is if it was accepted."""
    at = np.flatnonzero((walk.levels[:-2] == 0) & (walk.levels[1:-1] > 0)) + 1
    accepted, refused = (
        law.density(walk.points[at + 1] - walk.points[state], walk.times[at + 1])
        for state in (at, at - 1)
    )
    return at, accepted / refused
