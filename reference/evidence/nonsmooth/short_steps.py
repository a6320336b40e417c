"""Reads Frank–Wolfe's steps as short steps, γ = G/(L‖s − x‖²), and asks what gives their L."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.nonsmooth.vertices import tour_of
from reference.evidence.trial import Trial

# A guard such as 1e-8 in a denominator moves a constant by less, and chance seldom comes so near.
SAME_CONSTANT = 1e-5
# A γ this near to 0 or 1 has been clipped, and shows no L.
CLIPPED = 1e-6
# The factors by which code may raise a blend of its estimates.
SAFETY = np.geomspace(1, 8, 25)
# Of the range of the earlier estimates: room for a guard that is added to one.
ROOM = 1.05


class ShortStep(NamedTuple):
    trial: Trial
    k: int
    """From 0."""
    gamma: float
    bound: float
    """The L with which the short step is this γ."""
    direction: Vector
    curvature: float
    """What f has along the step."""
    earlier: Matrix
    """A row for each step before, with the usual estimates of L that it gives."""
    last_bound: float
    """NaN for the run's first."""


def is_searched(trial: Trial) -> bool:
    """Whether the run asks for f or its gradient anywhere but at its iterates."""
    iterates = {x.tobytes() for x in tour_of(trial).points}
    return any(np.asarray(c.point).tobytes() not in iterates for c in trial.log.to("f", "grad"))


def short_steps(trial: Trial, count: int) -> list[ShortStep]:
    """Those of the first `count` that go part of the way to the vertex."""
    tour, problem = tour_of(trial), trial.case.problem
    points, moves = tour.points[: count + 1], tour.moves[:count]
    slopes = np.array([problem.grad(x) for x in points])
    changes, squares = np.diff(slopes, axis=0), np.sum(moves**2, axis=1)
    along, across = np.sum(changes * moves, axis=1), np.sum(changes**2, axis=1)
    above_tangent = np.diff([problem.f(x) for x in points]) - np.sum(slopes[:-1] * moves, axis=1)
    with np.errstate(all="ignore"):
        ratios = along / squares, np.sqrt(across / squares), across / along
        estimates = np.column_stack([*ratios, 2 * above_tangent / squares])
    steps: list[ShortStep] = []
    for k, gamma in enumerate(tour.gammas[:count].tolist()):
        # On an edge an away step lies along the direction too, and has a limit of its own.
        if CLIPPED < gamma < 1 - CLIPPED and not (k and tour.goes_away(k)):
            d, earlier = tour.directions[k], estimates[:k][np.isfinite(estimates[:k]).all(axis=1)]
            bound = float(tour.gaps[k] / (gamma * d.dot(d)))
            before = steps[-1].bound if steps else np.nan
            steps.append(ShortStep(trial, k, gamma, bound, d, estimates[k, 0], earlier, before))
    return steps


def explained(steps: Sequence[ShortStep]) -> np.ndarray:
    """Whether a rule gives each step. A rule has a constant, which shows in other steps too: γ
    itself, L, or the ratio of L to the last one or to an estimate."""
    bounds = np.array([step.bound for step in steps])
    constants = [np.array([step.gamma for step in steps]), bounds]
    constants += list(bounds / np.array([_sources(step) for step in steps]).T)
    # The set's diameter or the ℓ₁ norm in place of ‖s − x‖ only makes a valid L larger.
    if all(step.bound >= step.curvature for step in steps):
        squares = _lengths(steps, 2) ** 2
        constants += [bounds * squares, bounds * squares / _lengths(steps, 1) ** 2]
    exact = np.any([_recurs(each) for each in constants], axis=0)
    least, most = np.array([_range(step) for step in steps]).T
    last = np.array([step.last_bound for step in steps])
    # A blend of estimates has no one constant. It moves L from its last value towards them.
    blends = (
        (np.fmin(c * least / ROOM, last) <= bounds) & (bounds <= np.fmax(c * most * ROOM, last))
        for c in SAFETY
    )
    return np.asarray(max((exact | each for each in blends), key=np.count_nonzero))


def unsquared(steps: Sequence[ShortStep]) -> np.ndarray:
    """Whether each γ is G/(c‖s − x‖), with a constant that other steps have too."""
    return _recurs(np.array([step.bound for step in steps]) * _lengths(steps, 2))


def gapless(steps: Sequence[ShortStep]) -> np.ndarray:
    """Whether each γ is c/‖s − x‖², with one constant for all."""
    products = np.array([step.gamma for step in steps]) * _lengths(steps, 2) ** 2
    return np.isclose(products, np.median(products), rtol=SAME_CONSTANT, atol=0)


def fixed_bound(steps: Sequence[ShortStep]) -> tuple[float, np.ndarray]:
    """The middle L, and whether each step has it."""
    bounds = np.array([step.bound for step in steps])
    middle = float(np.median(bounds))
    return middle, np.abs(bounds - middle) <= SAME_CONSTANT * middle


def _lengths(steps: Sequence[ShortStep], norm: int) -> Vector:
    return np.array([np.linalg.norm(step.direction, norm) for step in steps])


def _sources(step: ShortStep) -> Vector:
    """What code may multiply by a constant to get its L."""
    rows = step.earlier if len(step.earlier) else np.full((1, step.earlier.shape[1]), np.nan)
    return np.concatenate([[step.last_bound], rows[-1], rows.max(axis=0), rows.mean(axis=0)])


def _range(step: ShortStep) -> tuple[float, float]:
    """The first L that shows may still be a guess."""
    if np.isnan(step.last_bound):
        return 0.0, np.inf
    return float(step.earlier.min(initial=np.inf)), float(step.earlier.max(initial=0.0))


def _recurs(values: Vector) -> np.ndarray:
    order = np.argsort(values)
    tied = np.diff(values[order]) <= SAME_CONSTANT * np.abs(values[order][1:])
    found = np.zeros(values.size, dtype=bool)
    found[order[1:][tied]] = found[order[:-1][tied]] = True
    return found
