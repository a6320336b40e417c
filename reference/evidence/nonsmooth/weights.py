"""Follows FISTA's momentum weights: each comes from the one before it, or begins a restart."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from reference.evidence.nonsmooth.proximal import Chain

Rule = Callable[[float], float]

# The nearest slip, (t − 1)/t, is 0.1 off at its second weight.
SAME_WEIGHT = 1e-4
# 1 − β falls like r/k. The method's rate needs r ≥ 3; "lazy starts" go up to about 80.
PACES = (3 - 1e-6, 101.0)
# A restart every ten steps, less the ways to count them.
SHORTEST_PERIOD = 7
# Code that works out y before it renews t, or sets y = x on a restart, has further zeros.
IDLE_WEIGHTS = 2


class Following(NamedTuple):
    expected: list[float]
    """From the second step on: the student's weights while they are right, and then one more."""
    departs: bool


def by_recurrence(beta: float) -> float:
    """The weight after (t − 1)/t′, where t′² − t′ = t²."""
    a, b = 1 - beta**2, 1 + 2 * beta
    t = (b + math.sqrt(b * b + 4 * a)) / (2 * a)
    return (t - 1) / (0.5 + math.sqrt(0.25 + t * t))


def by_fraction(pace: float, beta: float) -> float:
    """The weight after k/(k + pace)."""
    return 1 - 1 / (1 / (1 - beta) + 1 / pace)


def following(chain: Chain) -> Following:
    """By the rule that goes farthest. A pace that is read from two weights has to explain more."""
    betas = chain.betas[1:]
    usual = [_follow(chain, rule) for rule in (by_recurrence, partial(by_fraction, 3.0))]
    best = max(usual, key=lambda each: (not each.departs, len(each.expected)))
    rising = next(((a, b) for a, b in pairwise(betas) if a + SAME_WEIGHT < b < 1), None)
    if best.departs and rising:
        pace = 1 / (1 / (1 - rising[1]) - 1 / (1 - rising[0]))
        if PACES[0] <= pace <= PACES[1]:
            own = _follow(chain, partial(by_fraction, pace))
            if not own.departs or len(own.expected) > len(best.expected) + 1:
                return own
    return best


def next_weight(chain: Chain) -> float:
    """For the step after those that were read."""
    known = [beta for beta in following(chain).expected if abs(beta) < 1]
    if len(known) > 1 and abs(by_fraction(3.0, known[-2]) - known[-1]) <= SAME_WEIGHT:
        return by_fraction(3.0, known[-1])
    return by_recurrence(known[-1]) if known else 0.0


def _follow(chain: Chain, rule: Rule) -> Following:
    expected: list[float] = []
    age, resumed = 0, (math.nan, math.nan)
    for k, beta in enumerate(chain.betas[1:], start=1):
        if math.isnan(beta):
            break
        due = rule(expected[-1]) if expected else 0.0
        begins = _begins(beta, rule)
        if _among(beta, due) or (begins and not expected):
            age += 1
        elif begins and beta < due and (age >= SHORTEST_PERIOD or _overshoots(chain, k)):
            age, resumed = 1, (due, rule(due))
        elif begins and max(beta, expected[-1]) <= SAME_WEIGHT and age <= IDLE_WEIGHTS:
            age += 1
        elif age == 1 and _among(beta, *resumed):
            # The momentum was left out once, and the count went on.
            age += IDLE_WEIGHTS
        else:
            return Following([*expected, due], True)
        expected.append(min(beta, 1 - SAME_WEIGHT))
    return Following(expected, False)


def _among(beta: float, *weights: float) -> bool:
    return any(abs(beta - each) <= SAME_WEIGHT for each in weights)


def _begins(beta: float, rule: Rule) -> bool:
    """At zero, or with the count one earlier or up to two later."""
    earlier = -1 + SAME_WEIGHT < beta < 0 and _among(rule(beta), 0.0)
    return earlier or _among(beta, 0.0, rule(0.0), rule(rule(0.0)))


def _overshoots(chain: Chain, k: int) -> bool:
    """Whether the test for a restart holds in one of the two steps before step k, from 0."""
    return chain.retaken[k] or any(
        (chain.taken[j].y - chain.points[j + 1]).dot(chain.points[j + 1] - chain.points[j]) >= 0
        for j in range(max(k - 2, 0), k)
    )
