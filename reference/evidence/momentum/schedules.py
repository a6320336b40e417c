"""The rules for Nesterov's momentum. Each gives, for a run's β, the nearest that it allows."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from reference.arrays import Vector
from reference.evidence.nonsmooth.weights import by_recurrence

# A constant that is rounded to three digits still passes.
ROUNDED = 1e-3
# A restart has up to three steps without momentum: its own, and the first two of (k − 2)/(k + 1).
MOST_IDLE = 3
# Restarts that come sooner after each other leave no momentum to speak of.
SHORTEST_STRETCH = 3
# 1/(1 − β) grows by 1/r a step for β = k/(k + r), and the theory needs r ≥ 3.
LEAST_GROWTH, GROWTH = 0.09, 1 / 3


def constant_for(q: float) -> float:
    return (1 - math.sqrt(q)) / (1 + math.sqrt(q))


def strongly_convex(betas: Vector, doubts: Vector, q: float) -> Vector:
    """The constant or an estimate sequence, begun afresh at each restart."""
    due = np.full(betas.size, constant_for(q))
    if not _misses(betas, doubts, due).any():
        return betas
    idle = np.abs(betas) <= ROUNDED
    for start, end in _stretches(~idle):
        own, doubt = betas[start:end], doubts[start:end]
        # Any one β begins some estimate sequence, but a constant is meant as the constant.
        varies = own.size == 1 or not np.ptp(own[:2]) <= ROUNDED**2
        sequences = [_sequence(alpha, q, own.size) for alpha in _firsts(own[0], q) if varies]
        options = [due[start:end].copy(), *sequences]
        due[start:end] = max(options, key=lambda each: _kept_for(_misses(own, doubt, each)))
    return np.where(_restarts(idle) | ~_misses(betas, doubts, due), betas, due)


def convex(betas: Vector, doubts: Vector) -> Vector:
    """The rule with t, or k/(k + r), from any first k."""
    before, earlier = np.append(0.0, betas[:-1]), np.append([0.0, 0.0], betas)[: betas.size]
    last_growth = 1 / (1 - before) - 1 / (1 - earlier)
    least, due, steady = (
        1 - 1 / (1 / (1 - before) + growth) for growth in (LEAST_GROWTH, GROWTH, last_growth)
    )
    slack = doubts + np.roll(doubts, 1) + np.roll(doubts, 2)
    with_t = np.array([by_recurrence(beta) if abs(beta) < 1 else np.nan for beta in before])
    # The first β of a stretch is free, so only the next two show r.
    same_r = ~_misses(betas, slack, steady) | ~(np.minimum(before, earlier) > ROUNDED)
    fraction = same_r & (betas <= due + slack + ROUNDED)
    grows = (fraction | ~_misses(betas, slack, with_t)) & (least - slack <= betas) & (betas < 1)
    begins = (before <= ROUNDED) & (betas > ROUNDED) & (betas < 1)
    # A count that starts too low gives a β or two below zero.
    idle = (np.abs(betas) <= ROUNDED) | ((betas < 0) & np.append(grows[1:], False))
    return np.where(grows | begins | _restarts(idle), betas, due)


def _misses(betas: Vector, doubts: Vector, due: Vector) -> np.ndarray:
    return np.asarray(~(np.abs(betas - due) <= ROUNDED + doubts))


def _kept_for(misses: np.ndarray) -> int:
    return int(np.argmax(np.append(misses, True)))


def _stretches(marked: np.ndarray) -> Iterator[tuple[int, int]]:
    start = 0
    for is_marked, group in groupby(marked.tolist()):
        end = start + len(list(group))
        if is_marked:
            yield start, end
        start = end


def _restarts(idle: np.ndarray) -> np.ndarray:
    """Those of the steps without momentum that a start or a restart accounts for."""
    allowed, last = np.zeros_like(idle), -SHORTEST_STRETCH
    for start, end in _stretches(idle):
        allowed[start : min(end, start + MOST_IDLE)] = start - last >= SHORTEST_STRETCH
        last = end
    return allowed


def _firsts(beta: float, q: float) -> list[float]:
    """The α that give this β. With α' = uα, its formula is u = 1/β − α(1 + 1/β), and the
    recurrence is αu² + α²u − α − qu = 0."""
    if not 0 < beta < 1:
        return []
    a, b = 1 / beta, -1 - 1 / beta
    roots = np.roots([b * b + b, 2 * a * b + a, a * a - 1 - q * b, -q * a])
    return [float(root.real) for root in roots if abs(root.imag) < ROUNDED and 0 < root.real <= 1]


def _sequence(alpha: float, q: float, count: int) -> Vector:
    betas = []
    for _ in range(count):
        gap = q - alpha**2
        following = (gap + math.sqrt(gap**2 + 4 * alpha**2)) / 2
        betas.append(alpha * (1 - alpha) / (alpha**2 + following))
        alpha = following
    return np.array(betas)
