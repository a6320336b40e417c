"""Convex problems with constraints cons(x) ≤ 0, built around a chosen solution and multipliers."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from reference.arrays import Matrix, Vector
from reference.cases import Callback, Case, Family, Numbers
from reference.problems.convex import convex
from reference.problems.nearby import free
from reference.problems.smooth import Smooth, curvature_between, direction, quadratic, rotation

# Of a solution from the origin. An answer within 0.5 of it can earn credit.
DISTANCE = 4.0


@dataclass(frozen=True)
class Constrained(Smooth):
    """With y = x − x*, constraint i is ⟨normalᵢ, y⟩ + bendᵢ‖y‖²/2 − slackᵢ: a half-space where
    its bend is 0 and a ball elsewhere. `cons` and `cons_jac` also take points as rows."""

    normals: Matrix
    bends: Vector
    slacks: Vector

    def cons(self, x: Vector) -> Vector:
        y = x - self.minimiser
        squares = y.dot(y) if y.ndim == 1 else np.sum(y * y, axis=1, keepdims=True)
        return np.asarray(y.dot(self.normals.T) + 0.5 * squares * self.bends - self.slacks)

    def cons_jac(self, x: Vector) -> Matrix:
        return self.normals + self.bends[:, None] * (x - self.minimiser)[..., None, :]

    @property
    def binds(self) -> bool:
        return bool((self.slacks == 0).any())


def tilted(bowl: Smooth, slope: Vector) -> Smooth:
    """The bowl plus a linear term, so that its gradient at `minimiser` is `slope`."""
    return Smooth(
        lambda x: bowl.f(x) + float(slope.dot(x - bowl.minimiser)),
        lambda x: bowl.grad(x) + slope,
        bowl.hess,
        bowl.minimiser,
    )


def any_turn(rng: np.random.Generator, n: int) -> Matrix:
    """An orthogonal matrix that the seed alone decides. Turning a case about the origin moves its
    solution and its way there, and keeps the cost of a slip that takes a point for a step."""
    return rotation(free(rng), n) * free(rng).choice([-1.0, 1.0], n)


def placed(bowl: Smooth, turn: Matrix, minimiser: Vector) -> Smooth:
    """A bowl around the origin, turned and moved to `minimiser`."""
    return Smooth(
        lambda x: bowl.f((x - minimiser).dot(turn)),
        lambda x: turn.dot(bowl.grad((x - minimiser).dot(turn))),
        lambda x: turn @ bowl.hess((x - minimiser).dot(turn)) @ turn.T,
        minimiser,
    )


def constrained(bowl: Smooth, normals: Any, bends: Any, slacks: Any, weights: Any) -> Constrained:
    """The problem whose solution is the bowl's minimiser, with `weights` as its multipliers."""
    normals, bends, slacks = (np.array(each, dtype=float) for each in (normals, bends, slacks))
    goal = tilted(bowl, -np.dot(weights, normals))
    return Constrained(goal.f, goal.grad, goal.hess, goal.minimiser, normals, bends, slacks)


def constrained_case(
    kind: str, problem: Constrained, x0: Any, eps: float, description: str = ""
) -> Case:
    shape = problem.minimiser.shape
    names = ("f", "grad", "cons", "cons_jac")
    oracles = {name: Callback(getattr(problem, name), shape) for name in names}
    given = {**oracles, "x0": np.array(x0, dtype=float), "eps": eps}
    return Case(kind, given, Numbers(shape), problem, problem.minimiser, description)


def draw(kind: str, n: int, active: int, inside: bool, rng: np.random.Generator) -> Case:
    """Weak curvature beside the multipliers puts the free minimiser far outside, as measured in
    eps, and a coarse eps keeps the inner problems within reach of gradient descent."""
    shape = "logistic regression" if kind == "curved face" else "quadratic"
    curvature = curvature_between(rng, n, rng.uniform(1.0, 1.2), rng.uniform(1.6, 2.2))
    turn, centre = any_turn(rng, n), rng.uniform(-2, 2, n)
    solution = turn @ centre * DISTANCE / np.linalg.norm(centre)
    bowl = placed(convex(shape, rng, curvature, np.zeros(n), bend=1.0), turn, solution)
    inward, sideways = rotation(rng, n)[:2]
    angle = rng.uniform(0.6, 0.8) if active == 2 else 0.0
    walls = [side * np.sin(angle) * sideways - np.cos(angle) * inward for side in (1, -1)]
    m = active + (int(rng.integers(1, 3)) if active else 3)
    normals = np.array(walls[:active] + [direction(rng, n) for _ in range(m - active)])
    bends = rng.uniform(0.2, 0.6, m) * (rng.random(m) < 0.5)
    bends[0] = 0.0 if kind == "flat face" else rng.uniform(0.2, 0.6)
    offset = rng.uniform(0.8, 1.1) * inward + rng.uniform(-0.25, 0.25) * sideways
    slacks = np.maximum(normals @ offset + bends * offset.dot(offset) / 2, 0)
    slacks += rng.uniform(0.6, 1.2, m)
    slacks[:active] = 0
    multipliers = np.zeros(m)
    multipliers[:active] = rng.dirichlet(np.full(2, 10.0))[:active] if active == 2 else 1.0
    multipliers *= rng.uniform(0.6, 0.9)
    if not inside:
        offset = 1.2 * sideways - rng.uniform(0.3, 0.8) * inward
    order = rng.permutation(m)
    normals = normals[order] @ turn.T
    problem = constrained(bowl, normals, bends[order], slacks[order], multipliers[order])
    return constrained_case(kind, problem, solution + turn @ offset, 1e-3 if active == n else 1e-2)


def families(*, always_inside: bool) -> tuple[Family, ...]:
    """Ten cases with no, one or two active constraints. Unless the start must be inside, some
    start outside."""
    plan = (
        ("inner solution", 3, 0, True, 2),
        ("flat face", 2, 1, always_inside, 1),
        ("flat face", 3, 1, True, 1),
        ("curved face", 3, 1, always_inside, 1),
        ("edge", 3, 2, True, 2),
        ("corner", 2, 2, True, 2),
        ("corner", 2, 2, always_inside, 1),
    )
    return tuple(Family(partial(draw, *row[:-1]), row[-1]) for row in plan)


# The textbook's figure 5.3. Dividing f by 100 brings its multipliers from (20, 40) to below 1.
FIGURE = constrained(
    quadratic(np.array([[0.34, -0.12], [-0.12, 0.16]]), np.zeros(2), 1.0),
    normals=[[-2, 0], [-1, 1]],
    bends=[2, 0],
    slacks=[0, 0],
    weights=[0.2, 0.4],
)
HALF_PLANES = constrained(
    quadratic(np.eye(2), np.array([0.5, 0.5]), 0.25),
    normals=[[1, 1], [-1, 0]],
    bends=[0, 0],
    slacks=[0, 1.5],
    weights=[0.5, 0],
)
# More constraints than variables, so that a transposed Jacobian does not fit.
CUT_BALL = constrained(
    quadratic(np.diag([1.0, 2.0, 1.5]), np.array([1.0, 0.0, 0.0]), 0.1325),
    normals=[[1, 0, 0], [0, 1, 1], [0, 1, 0], [0, 0, -1]],
    bends=[1, 0, 0, 0],
    slacks=[0, 0, 1, 1],
    weights=[0.4, 0.3, 0, 0],
)
_CUT_BALL_FORMULA = (
    "f = ((x₁ − 1.4)² + 2(x₂ − 0.15)² + 1.5(x₃ − 0.2)²)/2, "
    "c = ((‖x‖² − 1)/2, x₂ + x₃, x₂ − 1, −x₃ − 1)"
)
PUBLIC = (
    constrained_case(
        "corner",
        FIGURE,
        (1, 0),
        1e-2,
        "f = ((4x₁ − 2x₂ + 10)² + (x₁ + 2x₂)²)/100, c = ((x₁ − 1)² + x₂² − 1, x₂ − x₁)",
    ),
    constrained_case(
        "flat face",
        HALF_PLANES,
        (0, -1),
        1e-2,
        "f = ((x₁ − 1)² + (x₂ − 1)²)/2, c = (x₁ + x₂ − 1, −x₁ − 1)",
    ),
    constrained_case("edge", CUT_BALL, (0, -0.5, 0), 1e-2, _CUT_BALL_FORMULA),
)
# Only a start outside shows the penalty in the first step. It comes early, since a stuck run does
# not get to every case.
PUBLIC_FROM_BOTH_SIDES = (
    PUBLIC[0],
    constrained_case("edge", CUT_BALL, (1.5, 0.75, -0.25), 1e-2, _CUT_BALL_FORMULA),
    PUBLIC[1],
)
