from dataclasses import replace
from functools import partial

import numpy as np

from reference.arrays import Vector
from reference.cases import Case, Family
from reference.catalogue.adam import recurrences
from reference.checks import check
from reference.checks.stochastic import moments, progress
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import NON_QUADRATIC, Bowls
from reference.problems.moved import moved
from reference.problems.nearby import free, steady
from reference.problems.smooth import quadratic, smooth_case
from reference.task import Task
from reference.theory import Iterates, Theory

# Where epsilon is added changes a step by up to 3e-7 over the slope: 3e-6 of it, given this.
LEAST_SLOPE = 0.1
# In steps of length alpha. Both places for epsilon end within 1e-5 of each other.
SAME_ANSWER = 1e-3
FLAT_AXIS = "nearly flat along one axis"
_BOWLS = Bowls(eps=0.0, dimensions=(2, 5), distance=(1.5, 2.5), bend=1.0)


def _draw(kind: str, rng: np.random.Generator) -> Case:
    case = _BOWLS.draw(kind, rng)
    while np.abs(case.problem.grad(case.arguments["x0"])).min() < LEAST_SLOPE:
        case = _BOWLS.draw(kind, rng)
    return _placed(case, rng)


def _flat_axis(curvatures: Vector, x0: Vector, description: str = "", **settings: float) -> Case:
    problem = quadratic(np.diag(curvatures), np.zeros(x0.size))
    return smooth_case(FLAT_AXIS, problem, x0, description, **settings)


def _draw_flat_axis(rng: np.random.Generator) -> Case:
    """The whole gradient is of ordinary size, so that no guard against a zero one is set off."""
    curvatures = rng.uniform(2, 6, 3) * (1, 1, 1e-7)
    return _placed(_flat_axis(curvatures, rng.uniform(1, 1.5, 3)), rng)


def _placed(case: Case, rng: np.random.Generator) -> Case:
    """Adam goes the same way wherever the bowl lies and however it is mirrored. So the seed decides
    both, and another seed's answer or move is of no use."""
    n = case.expected.size
    slopes, away = free(rng).choice([-1.0, 1.0], n), free(rng).uniform(4, 8, n)
    # Some slope is always negative, or a mean that is not of squares would be lucky.
    slopes[free(rng).integers(n)] = -1
    signs = slopes * np.sign(case.problem.grad(case.arguments["x0"]))
    case = moved(case, signs * away, signs)
    settings = {
        "alpha": round(rng.uniform(0.06, 0.12), 3),
        "beta1": round(rng.uniform(0.75, 0.88), 2),
        "beta2": round(rng.uniform(0.95, 0.995), 3),
        "steps": int(rng.integers(30, 45)),
    }
    return replace(case, arguments={**case.arguments, **settings})


_public = partial(smooth_case, "quadratic", alpha=0.1, beta1=0.9, beta2=0.999, steps=50)

TASK = Task(
    package=__package__,
    title="Adam",
    position=38,
    public=(
        _public(lectures.LAB_QUADRATIC, (1, 2), lectures.LAB_FORMULA),
        _public(lectures.ELLIPSE, (2, 1), lectures.ELLIPSE_FORMULA),
        lectures.ring_case((1.5, -0.5, 1), alpha=0.08, beta1=0.8, beta2=0.99, steps=20),
        _flat_axis(
            np.array([2, 2e-7]),
            np.ones(2),
            "f = x₁² + 10⁻⁷x₂²",
            alpha=0.1,
            beta1=0.8,
            beta2=0.99,
            steps=30,
        ),
    ),
    hidden=steady(
        [
            *(Family(partial(_draw, kind), 3) for kind in ("quadratic", *NON_QUADRATIC)),
            Family(_draw_flat_axis),
        ]
    ),
    theory=Theory(Iterates.GRADIENTS),
    criteria={
        "accuracy": (check(progress.gap_closed),),
        "evaluations": (check(progress.count), check(progress.repeats)),
        "method": (
            check(
                moments.follows,
                formula=recurrences.steps,
                mistakes=recurrences.MISTAKES,
                tolerance=SAME_ANSWER,
                faint=FLAT_AXIS,
                folded=partial(recurrences.steps, folded=True),
            ),
        ),
    },
    limits=Limits(calls=1_000),
)
