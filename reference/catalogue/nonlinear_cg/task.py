import math

from reference.cases import Case
from reference.checks import ACCEPTED_FORMS, check
from reference.checks.conjugate import coefficient
from reference.checks.descent import accuracy, cost, rate
from reference.limits import Limits
from reference.methods import krylov
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.problems.nearby import steady
from reference.problems.ravines import Ravines
from reference.task import Mistake, Task
from reference.text import say
from reference.theory import Iterates, Theory

# The bound is for quadratics; restarts and a Wolfe search each cost a little of it.
SLACK = 0.12
ADVICE = say("That rate needs directions that stay conjugate.")


def _ratio(case: Case) -> float:
    least, greatest = map(math.sqrt, case.problem.spectrum)
    return (greatest - least) / (greatest + least)


TASK = Task(
    package=__package__,
    title="Nonlinear conjugate gradients",
    position=19,
    public=(
        lectures.lab_case((0, 0), eps=1e-3),
        lectures.ellipse_case((1, 1), eps=1e-3),
        lectures.exponential_case((0.7, -0.2), eps=1e-3),
        lectures.ring_case((0.7, -0.3, 0.2), eps=1e-4),
        lectures.long_steps_case(eps=1e-3),
    ),
    # Few quadratics: on those both formulas and the quasi-Newton methods take the same steps.
    hidden=steady(
        (
            *Bowls(eps=1e-4, dimensions=(4, 6), condition=(8, 12)).families(1, of_each_other=3),
            Ravines(eps=1e-4, dimensions=(5, 6)).shallow(),
        )
    ),
    theory=Theory(Iterates.RAYS, ratio=_ratio),
    criteria={
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (
            check(cost.iterations, factor=2, spare=10),
            check(cost.calls_per_iteration),
            check(cost.repeats),
        ),
        "convergence": (check(rate.linear, slack=SLACK, advice=ADVICE),),
        "method": (
            check(
                coefficient.by_coefficient,
                formulas={
                    "polak-ribiere": krylov.polak_ribiere,
                    "fletcher-reeves": krylov.fletcher_reeves,
                },
                forms=ACCEPTED_FORMS,
                mistakes=(
                    Mistake("wrong-beta", krylov.UNSQUARED, krylov.unsquared),
                    Mistake("wrong-beta", krylov.INVERTED, krylov.inverted),
                ),
            ),
        ),
    },
    forms={"polak-ribiere": say("Polak–Ribière"), "fletcher-reeves": say("Fletcher–Reeves")},
    limits=Limits(calls=15_000),
)
