"""What SR1, DFP and BFGS share as tasks: everything but the update."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from reference.arrays import Vector
from reference.cases import Case, Family
from reference.checks import check
from reference.checks.descent import accuracy, cost, rate
from reference.checks.second_order import effort, secant, secant_search
from reference.limits import Limits
from reference.methods.quasi_newton import Update, bfgs_update, dfp_update, sr1_update
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.problems.flattening import LOPSIDED_FORMULA, lopsided
from reference.problems.nearby import steady
from reference.problems.smooth import quadratic, smooth_case
from reference.task import Mistake, Task
from reference.text import say
from reference.theory import Iterates, Theory

UPDATES: dict[str, Update] = {"SR1": sr1_update, "DFP": dfp_update, "BFGS": bfgs_update}

INNER_PRODUCT = say(
    "Your directions are those of an update that adds one number to every entry of the matrix, as "
    "an inner product in place of an outer one does."
)
WRONG_SIGN = say(
    "Your directions are those of an update in which a term has the wrong sign, so that the new "
    "matrix does not take y to s."
)
WRONG_DENOMINATOR = say(
    "Your directions are those of an update with a wrong denominator, so that the new matrix does "
    "not take y to s."
)
_REVERSED = say("Your directions fit a matrix that takes y to −s. The method's takes y to s.")
_EXCHANGED = say(
    "Your directions are those of a matrix that takes s to y: an estimate of the Hessian stands "
    "where its inverse is needed."
)

BOWL = quadratic(np.diag([1.0, 4.0]), np.zeros(2))
# From here the step −g raises f by 3e-5 of its slope, which only a wrong Armijo test lets pass.
# A step of length 1 is too long as well, so that every search has to shorten one.
BARELY_UPHILL = (0.28283, 0.05)
# The step −g leaves over 0.9 of the slope, so a Wolfe search or a bracket must widen. It is nearly
# round, so that one update is enough for a search that cannot.
SHALLOW = quadratic(np.diag([0.08, 0.1]), np.zeros(2))
# So near the minimiser the gradient is under eps/50, and safeguards begin to refuse the updates.
SETTLED = 1e-10

# The minima of the first two are not 0, so values resolve the step only down to a coarse eps.
_PUBLIC = (
    lectures.lab_case((0, 0), eps=1e-3),
    lectures.ellipse_case((1, 1), eps=1e-3),
    lectures.exponential_case((0.7, -0.2), eps=1e-5),
    lectures.ring_case((0.7, -0.3, 0.2), eps=1e-6),
    smooth_case("quadratic", BOWL, BARELY_UPHILL, "f = x₁²/2 + 2x₂²", eps=1e-5),
    smooth_case("quadratic", SHALLOW, (5, 0.5), "f = x₁²/25 + x₂²/20", eps=1e-3),
    # The first full step raises f and flattens the slope, so only a test of the values refuses it.
    smooth_case("exponential", lopsided(), (-1.38, 0.5), LOPSIDED_FORMULA, eps=1e-4),
)
# Few quadratics: on those, conjugate gradients take the same steps as an exact search does here.
_HIDDEN = Bowls(eps=1e-7, dimensions=(3, 4), condition=(5, 8)).families(1, of_each_other=3)


def _settled(family: Family, rng: np.random.Generator) -> Case:
    """Right next to the minimiser f and its gradient are 0. Otherwise rounding decides
    whether code that never stops comes to rest there, or searches on until the call limit."""
    case = family.draw(rng)
    drawn, centre = case.problem, case.problem.minimiser.tolist()

    def f(x: Vector) -> float:
        return 0.0 if math.dist(x.tolist(), centre) <= SETTLED else float(drawn.f(x))

    def grad(x: Vector) -> Vector:
        return np.zeros(x.size) if math.dist(x.tolist(), centre) <= SETTLED else drawn.grad(x)

    problem = replace(drawn, f=f, grad=grad)
    return smooth_case(case.kind, problem, case.arguments["x0"], eps=case.arguments["eps"])


def secant_task(package: str, name: str, position: int, mistakes: Sequence[Mistake]) -> Task:
    update = UPDATES[name]
    mistakes = (
        *mistakes,
        Mistake("wrong-update", _REVERSED, lambda h, s, y: update(h, s, -y)),
        Mistake("wrong-update", _EXCHANGED, lambda h, s, y: update(h, y, s)),
    )
    return Task(
        package=package,
        title=name,
        position=position,
        public=_PUBLIC,
        hidden=steady(replace(each, draw=partial(_settled, each)) for each in _HIDDEN),
        theory=Theory(Iterates.RAYS),
        criteria={
            "accuracy": (check(accuracy.small_gradient),),
            "evaluations": (
                check(cost.iterations, factor=2, spare=10),
                check(cost.calls_per_iteration),
                check(cost.repeats),
                check(effort.stops, also=("grad",)),
            ),
            "convergence": (
                check(
                    rate.superlinear,
                    advice=secant_search.RATE_ADVICE,
                    slowest=secant_search.SLOWEST,
                ),
                check(secant_search.full_steps),
            ),
            "method": (check(secant.updates, name=name, family=UPDATES, mistakes=mistakes),),
        },
        limits=Limits(calls=10_000),
    )
