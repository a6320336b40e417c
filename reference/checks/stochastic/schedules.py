"""The chance of a move on terraces: for the ways of cooling that pass, and for known faults."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix, Vector
from reference.checks.verdict import WRONG_METHOD
from reference.evidence.stochastic.decisions import PHASES
from reference.problems.terraces import HEIGHTS
from reference.text import Text, say

START_HEIGHT = 1.0
# At the end of the first tenth, where the statement suggests 2.
LEAST_HEAT = 1.0
BLIND = say("Your chain accepts a rise of a million, which no temperature explains.")
FROZEN = say("Your chain accepts next to no uphill moves, even at first, as in random descent.")
# Keeps one misread decision from refuting a rule.
_NEVER = 1e-5
_TIME = ((np.arange(PHASES) + 0.5) / PHASES)[:, None, None]
_NEW = np.array(HEIGHTS)
_OLD = _NEW[:, None]
_RISE = _NEW - _OLD


class Rules(NamedTuple):
    chances: NDArray[np.float32]
    """By phase, level of the state, level of the proposal and rule. Those that pass come first."""
    faults: list[tuple[str, Text]]
    """The code and the text of each of the last rules."""


@cache
def rules_on(floor: float) -> Rules:
    faults = [*_wrong_schedules(), *_wrong_formulas(floor)]
    coolings = [each for each in _coolings() if each[PHASES // 10 - 1] >= LEAST_HEAT]
    tables = [*map(_metropolis, coolings), *(table for _, _, table in faults)]
    shape = (PHASES, *_RISE.shape)
    chances = np.stack([np.broadcast_to(table, shape) for table in tables], axis=-1)
    clipped = np.clip(chances, _NEVER, 1 - _NEVER).astype(np.float32)
    return Rules(clipped, [(code, text) for code, text, _ in faults])


def _metropolis(theta: Matrix | float, rise: Vector = _RISE) -> Matrix:
    return np.asarray(np.exp(-np.maximum(rise, 0) / theta))


def _through(*knots: tuple[float, float]) -> Matrix:
    """Geometric between these times and temperatures."""
    times, temperatures = zip(*knots, strict=True)
    return np.asarray(np.exp(np.interp(_TIME, times, np.log(temperatures))))


def _geometric(hot: float, cold: float) -> Matrix:
    return _through((0, hot), (1, cold))


def _coolings() -> Iterator[Matrix]:
    """Well beyond the statement's ranges: any schedule that starts hot and ends cold. The first
    is in the middle of those ranges."""
    yield _geometric(5, 0.02)
    for hot in (1.5, 3, 5, 10, 30, 100, 1000):
        yield from (_geometric(hot, cold) for cold in (1e-6, 1e-4, 0.001, 0.004, 0.015, 0.05))
        yield _geometric(hot, min(hot / 25, 0.2))
    for hot in (2, 3, 5, 10, 20):
        yield from (0.01 + hot * (1 - _TIME) ** power for power in (1, 2, 4, 8))
    for hot, half in ((3, 0.1), (3, 0.5), (10, 0.1), (10, 0.5)):
        yield _through((0, hot), (0.1, 2), (0.5, half), (0.9, half / 2), (1, 0.05))
    for hot, until in ((2.5, 0.1), (10, 0.1), (2.5, 0.25), (10, 0.25), (2.5, 0.4), (10, 0.4)):
        yield _through((until, hot), (until + 0.1, 0.1), (1, 0.01))


def _wrong_schedules() -> Iterator[tuple[str, Text, Matrix]]:
    for theta in (0.1, 0.2, 0.35, 0.6, 1, 1.7, 3, 5, 10, 30):
        text = say(
            "Your decisions show no cooling: from its first steps to its last your chain accepts "
            "uphill moves as at a temperature of about {theta}.",
            theta=theta,
        )
        yield "never-cools", text, _metropolis(theta)
    hot: float
    for hot, cold in ((2, 0.7), (5, 0.7), (5, 1.5), (5, 3), (12, 0.7), (12, 3), (100, 1), (100, 5)):
        text = say(
            "Your chain is still hot at the end: it accepts uphill moves as at a temperature of "
            "about {theta}.",
            theta=cold,
        )
        yield "never-cools", text, _metropolis(_geometric(hot, cold))
    text = say("Your chain accepts more uphill moves as the run goes on, not fewer.")
    for cold, hot in ((0.01, 5), (0.2, 1), (0.2, 100), (1, 5), (5, 100), (5, 1e4), (5, 1e12)):
        yield "never-cools", text, _metropolis(_geometric(cold, hot))
    text = say("Your chain accepts every uphill move, however high, to the end of the run.")
    yield "never-cools", text, np.ones(1)
    text = say("Your chain is cold within the first tenth of the run, where it should roam.")
    for hot, tenth in ((5, 0.1), (5, 0.005), (0.5, 0.25), (0.2, 0.12)):
        yield "cools-too-fast", text, _metropolis(hot * (tenth / hot) ** (10 * _TIME) + 1e-9)
    yield "cools-too-fast", text, _metropolis(5 / (1 + 500 * _TIME))
    yield WRONG_METHOD, FROZEN, _metropolis(1e-9)


def _wrong_formulas(floor: float) -> Iterator[tuple[str, Text, Matrix]]:
    usual = [_geometric(hot, cold) for hot in (3, 5, 10) for cold in (0.002, 0.02)]
    usual += [0.01 + 6 * (1 - _TIME) ** power for power in (1, 4)]
    down = _RISE <= 0
    blind: list[Matrix | float] = [
        (until > _TIME).astype(float) for until in (0.025, 0.05, 0.1, 0.15, 0.25, 0.35, 0.5, 0.75)
    ]
    blind += [0.03, 0.1, 0.25, 0.5, 0.8, 1 - _TIME, (1 - _TIME) / 2, 0.01**_TIME]
    for chance in (*blind, *(np.exp(-1 / theta) for theta in usual[::2])):
        yield WRONG_METHOD, BLIND, np.where(down, 1.0, chance)
    reversed_ = say("The higher an uphill proposal, the likelier your chain accepts it.")
    by_threshold = say(
        "Your decisions are nearest to accepting every rise below a threshold and none above it, "
        "with no part for chance."
    )
    stale = say(
        "Your decisions do not follow the rise from the current state. They are nearest to a rise "
        "measured from f(x0)."
    )
    from_lowest = say(
        "Your decisions do not follow the rise from the current state. They are nearest to a rise "
        "measured from the lowest value so far."
    )
    by_level = say("Your decisions depend on the values of f themselves, not only on the rise.")
    for theta in usual:
        yield "comparison-reversed", reversed_, np.where(down, 1, 1 - _metropolis(theta))
        yield "stale-value", stale, _metropolis(theta, _NEW - START_HEIGHT)
        yield "stale-value", from_lowest, _metropolis(theta, _NEW)
        for scale in (0.7, 1):
            yield "no-chance", by_threshold, (scale * theta > _RISE) * 1.0
    for theta in usual[2:5]:
        for value in (floor + _NEW, -floor - _OLD, 2 * floor + _NEW + _OLD):
            for sign in (1, -1):
                table = np.where(down, 1, _metropolis(theta, sign * value))
                yield "wrong-acceptance", by_level, table
