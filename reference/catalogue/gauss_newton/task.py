from functools import partial

from reference.cases import Family
from reference.checks import check
from reference.checks.descent import accuracy, cost
from reference.checks.second_order import effort, least_squares
from reference.evidence.iterates.hessians import newton_iterates
from reference.limits import Limits
from reference.problems.fits import CURVES, EXACT_DECAY, EXACT_PEAK, TEXTBOOK_VALLEY, curve_case
from reference.problems.nearby import steady
from reference.task import Task
from reference.theory import Theory

TASK = Task(
    package=__package__,
    title="Gauss–Newton method",
    position=28,
    public=(EXACT_DECAY, TEXTBOOK_VALLEY, EXACT_PEAK),
    hidden=steady(
        (
            *(Family(partial(curve_case, kind=kind, noisy=False), 3) for kind in CURVES),
            *(Family(partial(curve_case, kind=kind, noisy=True)) for kind in CURVES),
        )
    ),
    theory=Theory(newton_iterates, order=2.0),
    criteria={
        "accuracy": (
            check(accuracy.small_gradient, or_newton_step=True),
            check(least_squares.not_a_plateau),
        ),
        "evaluations": (
            # A line search follows Rosenbrock's valley, which two full steps jump across.
            check(cost.iterations, factor=2.0, spare=8),
            check(cost.calls_per_iteration),
            check(effort.residuals_and_jacobians),
            check(effort.stops),
        ),
        "convergence": (check(least_squares.order_two),),
        "method": (check(least_squares.gauss_newton),),
    },
    limits=Limits(calls=5_000),
)
