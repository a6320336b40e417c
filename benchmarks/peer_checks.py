"""Golden section's checks as a notebook grader can make them. This text is copied into its tests.

The peers run it in the student's own process, so it imports nothing of the project.
"""

import math
import random
import statistics
from collections.abc import Callable

GOLDEN = (math.sqrt(5) - 1) / 2
SPARE_CALLS = 7
PROFILES: tuple[Callable[[float], float], ...] = (
    lambda t: t * t * (1 + 0.5 * t + t * t),
    lambda t: (2 * t if t > 0 else -t) + 0.2 * t * t,
    lambda t: abs(t) ** 5,
    lambda t: math.expm1(6 * t) ** 2,
)


def check_case(solve: Callable[..., float], seed: int) -> None:
    rng = random.Random(seed)
    a, length = rng.uniform(-6, 3), rng.uniform(2, 8)
    minimiser, eps = a + rng.uniform(0.1, 0.9) * length, length * 10 ** rng.uniform(-6.4, -4)
    points: list[float] = []

    def f(x: float) -> float:
        points.append(x)
        return PROFILES[seed % len(PROFILES)]((x - minimiser) / length)

    assert abs(solve(f, a, a + length, eps) - minimiser) <= eps, "inaccurate"
    assert len(points) <= math.log(eps / length, GOLDEN) + SPARE_CALLS, "too many calls"
    assert all(a <= x <= a + length for x in points), "outside the interval"
    # Each new point lies GOLDEN times as far from its nearest neighbour as the one before did.
    gaps = [min(abs(x - y) for y in points[:n]) for n, x in enumerate(points) if n]
    ratio = statistics.median(gaps[n] / gaps[n - 1] for n in range(1, len(gaps)))
    assert abs(ratio - GOLDEN) < 0.02, "not the golden ratio"
