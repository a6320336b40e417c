from dataclasses import replace
from functools import partial

import numpy as np

from reference.cases import Case, Family, RandomStream
from reference.checks import check
from reference.checks.stochastic import progress, random_descent
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.problems.moved import moved
from reference.problems.smooth import direction, smooth_case
from reference.problems.streams import with_stream
from reference.task import Task
from reference.theory import Iterates, Theory

STEPS = 200
RADII_AWAY = 6
_BOWLS = Bowls(eps=0.0, condition=(1.5, 3.0), distance=(1.0, 3.0), bend=0.4)


def _draw(kind: str, number: int, rng: np.random.Generator) -> Case:
    """Every variant has its minimisers on the same diagonals, on all sides of their starts, so that
    one-sided offsets fare alike."""
    n = 2 + number % 3 // 2
    case = replace(_BOWLS, dimensions=(n, n)).draw(kind, rng)
    distance = float(np.linalg.norm(case.arguments["x0"] - case.expected))
    away = (-1.0) ** (number >> np.arange(n)) * rng.uniform(0.8, 1, n)
    x0 = case.expected + distance * away / np.linalg.norm(away)
    arguments = {**case.arguments, "x0": x0, "radius": distance / RADII_AWAY, "steps": STEPS}
    # Far from the origin, which trial points that are built without x would otherwise hit by luck.
    minimiser = distance * rng.uniform(4, 6) * direction(rng, n)
    return with_stream(moved(replace(case, arguments=arguments), minimiser), rng)


_public = partial(smooth_case, "quadratic", radius=0.25, steps=STEPS)

TASK = Task(
    package=__package__,
    title="Random descent",
    position=36,
    public=(
        _public(lectures.LAB_QUADRATIC, (0, 0), lectures.LAB_FORMULA, rng=RandomStream(1)),
        _public(lectures.ELLIPSE, (1, 1), lectures.ELLIPSE_FORMULA, rng=RandomStream(2)),
        _public(lectures.CHAIN, (1, -1, 0.5), lectures.CHAIN_FORMULA, rng=RandomStream(3)),
    ),
    hidden=tuple(
        Family(partial(_draw, kind, number))
        for number, kind in enumerate(["quadratic"] * 6 + ["quartic"] * 2 + ["log-sum-exp"] * 2)
    ),
    theory=Theory(Iterates.PROPOSALS),
    criteria={
        "accuracy": (
            check(progress.gap_closed, unlucky_share=0.2),
            check(random_descent.by_descent),
        ),
        "evaluations": (
            check(progress.count, spare=2),
            check(progress.repeats),
        ),
        "method": (check(random_descent.random_search), check(random_descent.lowest_returned)),
    },
    limits=Limits(calls=2_000),
)
