"""What the proximal gradient method and FISTA share: all but the momentum and the accuracy."""

from functools import partial
from itertools import cycle

import numpy as np

from reference.cases import Family
from reference.checks import check
from reference.checks.nonsmooth import course, progress, proximal
from reference.evidence.nonsmooth.proximal import chain_of
from reference.limits import Limits
from reference.problems.lectures import LAB_FORMULA, LAB_QUADRATIC, TROUGH, TROUGH_FORMULA
from reference.problems.nearby import steady
from reference.problems.nonsmooth.composite import (
    TERMS,
    composite,
    composite_case,
    draw_composite,
    lasso,
)
from reference.problems.smooth import quadratic
from reference.task import Task
from reference.theory import Theory

# No one step is valid for both ends, and none of L, 1 and 1/L is near another.
SCALES = (0.05, 150.0, 6.0, 0.2, 30.0, 12.0, 0.06, 4.0, 200.0, 20.0)
_FLAT = quadratic(np.diag([0.2, 0.02]), np.array([3.0, 2.0]))
_TILT = np.array([-5.0, -3.0, 23.0])

PUBLIC = (
    composite_case(
        "lasso",
        composite(LAB_QUADRATIC.f, LAB_QUADRATIC.grad, lasso(1.0), (-0.8, 0.55)),
        (2, 2),
        20,
        18.0,
        f"{LAB_FORMULA}, h = |x₁| + |x₂|",
    ),
    composite_case(
        "lasso",
        composite(_FLAT.f, _FLAT.grad, lasso(0.01), (2.95, 1.5)),
        (-2, 3),
        30,
        0.25,
        "f = 0.1(x₁ − 3)² + 0.01(x₂ − 2)², h = 0.01(|x₁| + |x₂|)",
    ),
    composite_case(
        "lasso",
        composite(
            lambda x: TROUGH.f(x) + float(_TILT.dot(x)),
            lambda x: TROUGH.grad(x) + _TILT,
            lasso(2.0),
            (2, 0, -0.5),
        ),
        (0.5, 1, 2),
        40,
        60.0,
        f"{TROUGH_FORMULA} − 5x₁ − 3x₂ + 23x₃, h = 2(|x₁| + |x₂| + |x₃|)",
    ),
)
HIDDEN = steady(
    Family(partial(draw_composite, kind, scale, number % 3 == 2))
    for number, (scale, kind) in enumerate(zip(SCALES, cycle(TERMS)))
)


def proximal_task(
    package: str, title: str, position: int, *, accelerated: bool, gap_left: float
) -> Task:
    return Task(
        package=package,
        title=title,
        position=position,
        public=PUBLIC,
        hidden=HIDDEN,
        theory=Theory(lambda trial: chain_of(trial).as_path(), diagnose=course.diagnose),
        criteria={
            "accuracy": (check(progress.gap_closed, allowed=gap_left),),
            "evaluations": (
                check(progress.count),
                check(progress.calls, each_step={"grad": 1, "prox": 1}),
            ),
            "method": (check(proximal.follows, accelerated=accelerated),),
        },
        # A wrong second argument of prox may end near the solution, and must not pass for that.
        weighting={"accuracy": 30, "evaluations": 20, "method": 50},
        limits=Limits(calls=1_000),
    )
