"""What SR1, DFP and BFGS share as tasks: everything but the update."""

from collections.abc import Sequence

from reference.checks import check
from reference.checks.descent import accuracy, cost, rate
from reference.checks.second_order import secant, secant_search
from reference.limits import Limits
from reference.methods.quasi_newton import Update, bfgs_update, dfp_update, sr1_update
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.problems.nearby import steady
from reference.task import Mistake, Task
from reference.text import say
from reference.theory import Iterates, Theory

UPDATES: dict[str, Update] = {"SR1": sr1_update, "DFP": dfp_update, "BFGS": bfgs_update}

INNER_PRODUCT = say(
    "Your update adds one number to every entry of the matrix. For flat arrays `s @ s.T` is an "
    "inner product: use `np.outer`."
)
WRONG_SIGN = say(
    "A term of your update has the wrong sign, so the new matrix does not take y to s. "
    "Test that equation after each update."
)
WRONG_DENOMINATOR = say(
    "A denominator of your update is wrong, so the new matrix does not take y to s. "
    "Test that equation after each update."
)
_REVERSED = say("Your directions fit a matrix that takes y to −s. The method's takes y to s.")
_EXCHANGED = say(
    "In your update s and y have changed places, so the matrix estimates the Hessian where its "
    "inverse is needed, or the other way round."
)

# The minima of the first two are not 0, so values resolve the step only down to a coarse eps.
_PUBLIC = (
    lectures.lab_case((0, 0), eps=1e-3),
    lectures.ellipse_case((1, 1), eps=1e-3),
    lectures.exponential_case((0.7, -0.2), eps=1e-5),
    lectures.ring_case((0.7, -0.3, 0.2), eps=1e-6),
)
# Few quadratics: on those, conjugate gradients take the same steps as an exact search does here.
_HIDDEN = Bowls(eps=1e-7, dimensions=(3, 4), condition=(5, 8)).families(1, of_each_other=3)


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
        hidden=steady(_HIDDEN),
        theory=Theory(Iterates.RAYS),
        criteria={
            "accuracy": (check(accuracy.small_gradient),),
            "evaluations": (
                check(cost.iterations, factor=2, spare=10),
                check(cost.calls_per_iteration),
                check(cost.repeats),
            ),
            "convergence": (
                check(rate.superlinear, advice=secant_search.RATE_ADVICE),
                check(secant_search.full_steps),
            ),
            "method": (check(secant.updates, name=name, family=UPDATES, mistakes=mistakes),),
        },
        limits=Limits(calls=10_000),
    )
