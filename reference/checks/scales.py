"""The scales that turn a measurement into a mark."""

import math

# An answer that misses eps keeps at most this much, however near it is.
NEAR_MISS = 0.8
# Cost that is this many times the allowance earns nothing. Golden section with two calls a
# step spends 1.5 to 1.7 times its allowance.
NO_CREDIT_AT = 1.6
# A repeated call at each step is waste, not a fault of the method.
WASTEFUL = 0.7


def by_digits(error: float, start: float, eps: float) -> float:
    """Credit for the share of the digits from `start` to `eps` that were gained, once one is."""
    if error <= eps:
        return 1.0
    if not error <= start / 10:
        return 0.0
    return NEAR_MISS * math.log(start / error) / math.log(start / eps)


def by_excess(spent: float, allowed: float) -> float:
    if spent <= allowed:
        return 1.0
    return max(0.0, 1 - math.log(spent / allowed) / math.log(NO_CREDIT_AT))
