from functools import partial

import numpy as np

from reference.cases import Family
from reference.checks import check
from reference.checks.nonsmooth import course, progress, subgradient
from reference.evidence.nonsmooth.subgradients import walk_of
from reference.limits import Limits
from reference.problems.nearby import steady
from reference.problems.nonsmooth import kinks
from reference.task import Task
from reference.theory import Theory

# The method is slow and its constant a guess. With c from 0.1 to 1 every rule of the statement
# leaves at most 0.4.
GAP_LEFT = 0.5
_SUMS, _PLANES, _CONE, _ROUNDED = kinks.SHAPES
_HIDDEN = {_SUMS: (2, 3, 4), _PLANES: (2, 3, 3), _CONE: (3, 4), _ROUNDED: (3, 4)}

PUBLIC = (
    kinks.kinked_case(
        _SUMS,
        kinks.centred(kinks.absolute_sum(np.diag([1.1, 1.7])), np.array([1.0, -0.5]), 2.0),
        (0.59, -0.23),
        60,
        "f = 1.1|x₁ − 1| + 1.7|x₂ + 0.5| + 2",
    ),
    kinks.kinked_case(
        _PLANES,
        kinks.centred(
            kinks.highest(np.array([[1.9, 0.7], [-1.3, 1.7], [-0.6, -2.1], [1.2, -1.5]])),
            np.zeros(2),
            -3.0,
        ),
        (0.47, -0.11),
        60,
        "f = max(1.9x₁ + 0.7x₂, −1.3x₁ + 1.7x₂, −0.6x₁ − 2.1x₂, 1.2x₁ − 1.5x₂) − 3",
    ),
    kinks.kinked_case(
        _SUMS,
        kinks.centred(
            kinks.absolute_sum(np.array([[1.3, 0.2, 0.0], [0.0, 1.1, -0.3], [0.0, 0.0, 0.9]])),
            np.zeros(3),
            1.0,
        ),
        (0.31, -0.37, 0.17),
        70,
        "f = |1.3x₁ + 0.2x₂| + |1.1x₂ − 0.3x₃| + 0.9|x₃| + 1",
    ),
)

TASK = Task(
    package=__package__,
    title="The subgradient method",
    position=52,
    public=PUBLIC,
    hidden=steady(
        Family(partial(kinks.draw_kinked, kind, n)) for kind in _HIDDEN for n in _HIDDEN[kind]
    ),
    theory=Theory(lambda trial: walk_of(trial).as_path(), diagnose=course.diagnose),
    criteria={
        "accuracy": (check(progress.gap_closed, allowed=GAP_LEFT),),
        "evaluations": (
            check(progress.count),
            check(progress.calls, each_step={"subgrad": 1, "f": 2}),
        ),
        "method": (check(subgradient.follows),),
    },
    weighting={"accuracy": 40, "evaluations": 20, "method": 40},
    limits=Limits(calls=2_000),
)
