from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Case, Family, Numbers, Several
from reference.checks import answer, budget, check
from reference.checks.answers import difference_formulas
from reference.checks.answers.mismatch import first_entry
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import NON_QUADRATIC, convex
from reference.problems.nearby import free, steady
from reference.problems.smooth import Smooth, curvature_between, direction, quadratic, smooth_case
from reference.task import Check, Task
from reference.text import Text, say

# Central differences with any step from 1e-5 to 1e-4 stay within both.
GRADIENT_TOLERANCE = 1e-6
HESSIAN_TOLERANCE = 1e-3


# Fourth derivatives near the statement's 30 beside second ones of 4, far from the origin: a step
# that is too long, or that grows with x, shows here. The slope keeps the gradient easy.
WAVE_FORMULA = "f = 0.6·cos(2.6(x₁ − 3)) + 0.6·cos(2.6(x₂ + 3)) + 2(x₁ + x₂)"
_CREST = np.array([3.0, -3.0])
WAVE = Smooth(
    lambda x: float(np.sum(0.6 * np.cos(2.6 * (x - _CREST)) + 2 * x)),
    lambda x: 2 - 0.6 * 2.6 * np.sin(2.6 * (x - _CREST)),
    lambda x: np.diag(-0.6 * 2.6**2 * np.cos(2.6 * (x - _CREST))),
    # It has no minimiser, and only the dimension is read from this one.
    _CREST,
)


def _at(kind: str, problem: Smooth, point: Any, description: str = "") -> Case:
    x = np.array(point, dtype=float)
    return replace(
        smooth_case(kind, problem, x, description, x=x),
        answer=Several((Numbers(x.shape), Numbers(x.shape * 2))),
        expected=(problem.grad(x), problem.hess(x)),
    )


def _draw(kind: str, rng: np.random.Generator) -> Case:
    """A step that is scaled by x fails by its signs and zeros, so every variant has about the same
    points. The function, and with it the answer, is the seed's."""
    n = int(rng.integers(2, 6))
    x = rng.uniform(-3, 3, n) * (rng.random(n) > 0.2)
    rng = free(rng)
    curvature = curvature_between(rng, n, 1.0, rng.uniform(4, 8))
    return _at(kind, convex(kind, rng, curvature, x + 1.2 * direction(rng, n), bend=1.0), x)


def _draw_high(rng: np.random.Generator) -> Case:
    """Values near the statement's 30 beside second derivatives of 1, so that rounding does its
    worst. With this many entries its share of the error hardly varies."""
    x = rng.uniform(-3, 3, 5)
    rng = free(rng)
    curvature = curvature_between(rng, x.size, 1.0, 1.05)
    bowl = quadratic(curvature, x + 1.2 * direction(rng, x.size), rng.uniform(24, 28))
    return _at("quadratic", bowl, x)


def _part_error(part: int, case: Case, answer: tuple[Vector, Matrix]) -> float:
    right = case.expected[part]
    return float(np.linalg.norm(answer[part] - right) / np.linalg.norm(right))


def _accuracy(part: int, tolerance: float, figure: tuple[str, Text], text: Text) -> Check:
    return check(
        answer.right,
        error=partial(_part_error, part),
        tolerance=tolerance,
        figure=figure,
        text=text,
        compare=lambda case, own: first_entry(own[part], case.expected[part], tolerance),
        explain=partial(difference_formulas.explain, part, tolerance),
    )


def _allowance(case: Case) -> int:
    """Differences of central differences, or two steps of the symmetric formula for Richardson."""
    n = case.arguments["x"].size
    return int(4 * n * n + 8 * n + 2)


TASK = Task(
    package=__package__,
    title="Finite differences",
    position=43,
    public=(
        _at("quadratic", lectures.LAB_QUADRATIC, (0, 0), lectures.LAB_FORMULA),
        _at("exponential", lectures.EXPONENTIAL, (0.7, -0.2), lectures.EXPONENTIAL_FORMULA),
        _at("Rosenbrock", lectures.rosenbrock(4), (-1, 0.5), "f = (1 − x₁)² + 4(x₂ − x₁²)²"),
        _at("exponential", lectures.RING, (0.7, -0.3, 0.2), lectures.RING_FORMULA),
        _at("wave", WAVE, (2.9, -2.9), WAVE_FORMULA),
    ),
    hidden=steady(
        (*(Family(partial(_draw, kind), 4) for kind in NON_QUADRATIC), Family(_draw_high, 3))
    ),
    criteria={
        "accuracy": (
            _accuracy(
                0,
                GRADIENT_TOLERANCE,
                ("gradient-error", say("Relative error of the gradient")),
                say("The gradient is less accurate than 1e-6."),
            ),
            _accuracy(
                1,
                HESSIAN_TOLERANCE,
                ("hessian-error", say("Relative error of the Hessian")),
                say("The Hessian is less accurate than 1e-3."),
            ),
        ),
        "evaluations": (
            check(
                budget.calls,
                allowed=_allowance,
                advice=say("Each entry of the Hessian needs four values at most."),
            ),
        ),
    },
    weighting={"accuracy": 80, "evaluations": 20},
    limits=Limits(calls=5_000),
)
