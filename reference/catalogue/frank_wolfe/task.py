from functools import partial

import numpy as np

from reference.cases import Case, Family
from reference.checks import ACCEPTED_FORMS, check
from reference.checks.nonsmooth import course, frank_wolfe, gap
from reference.evidence.nonsmooth.vertices import tour_of
from reference.limits import Limits
from reference.problems.nearby import steady
from reference.problems.nonsmooth import regions
from reference.problems.smooth import quadratic
from reference.task import Task
from reference.text import say
from reference.theory import Theory

EPS = 0.02
# The set, the function, the dimension and the pull. A strong pull asks for a first step beyond the
# vertex, and a weak one makes a search zigzag, so that away steps pay.
_HIDDEN = (
    ("simplex", "quadratic", 4, 3.0),
    ("simplex", "logistic regression", 5, 0.6),
    ("ℓ₁ ball", "quadratic", 4, 0.6),
    ("ℓ₁ ball", "log-sum-exp", 5, 3.0),
    ("box", "quadratic", 3, 4.0),
    ("box", "logistic regression", 4, 3.0),
    ("ball", "quadratic", 5, 0.3),
    ("ball", "log-sum-exp", 3, 0.4),
    ("inner solution", "quadratic", 3, 0.0),
    ("inner solution", "logistic regression", 3, 0.0),
)


def _public(
    kind: str,
    region: regions.Region,
    curvatures: tuple[float, ...],
    centre: tuple[float, ...],
    solution: tuple[float, ...],
    x0: tuple[float, ...],
    description: str,
) -> Case:
    bowl = quadratic(np.diag(np.array(curvatures, dtype=float)), np.array(centre, dtype=float))
    problem = regions.OnRegion(bowl.f, bowl.grad, region, np.array(solution, dtype=float))
    return regions.region_case(kind, problem, x0, EPS, description)


PUBLIC = (
    _public(
        "ℓ₁ ball",
        regions.diamond(2),
        (2, 3),
        (1.7, 1.2),
        (0.56, 0.44),
        (-0.4, -0.3),
        "f = (x₁ − 1.7)² + 1.5(x₂ − 1.2)², |x₁| + |x₂| ≤ 1",
    ),
    _public(
        "ball",
        regions.ball(),
        (1.5, 3),
        (0.72, 0.88),
        (0.6, 0.8),
        (-0.8, 0.1),
        "f = 0.75(x₁ − 0.72)² + 1.5(x₂ − 0.88)², x₁² + x₂² ≤ 1",
    ),
    _public(
        "simplex",
        regions.simplex(3),
        (2, 3, 2),
        (0.57, 0.43, -0.2),
        (0.57, 0.43, 0),
        (0, 0, 1),
        "f = (x₁ − 0.57)² + 1.5(x₂ − 0.43)² + (x₃ + 0.2)², x₁ + x₂ + x₃ = 1, x ≥ 0",
    ),
)

TASK = Task(
    package=__package__,
    title="The Frank–Wolfe method",
    position=55,
    public=PUBLIC,
    hidden=steady(Family(partial(regions.draw_on_region, *each, EPS)) for each in _HIDDEN),
    theory=Theory(lambda trial: tour_of(trial).as_path(), diagnose=course.diagnose),
    criteria={
        "accuracy": (check(gap.small_gap),),
        # 2/(k + 2) takes about 25, 1/(k + 2) about 100, and the short step with L = 10 under 300.
        "evaluations": (check(gap.iterations, allowed=500), check(gap.repeats)),
        "method": (check(frank_wolfe.follows, forms=ACCEPTED_FORMS),),
    },
    weighting={"accuracy": 40, "evaluations": 20, "method": 40},
    forms={
        frank_wolfe.PLAIN: say("Steps towards vertices only"),
        frank_wolfe.AWAY: say("With away or pairwise steps"),
    },
    limits=Limits(calls=20_000),
)
