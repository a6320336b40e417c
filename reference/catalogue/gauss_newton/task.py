from functools import partial

from reference.cases import Family
from reference.limits import Limits
from reference.problems.fits import CURVES, EXACT_DECAY, TEXTBOOK_VALLEY, curve_case
from reference.task import Task, check

TASK = Task(
    package=__package__,
    title="Gauss–Newton method",
    position=28,
    public=(EXACT_DECAY, TEXTBOOK_VALLEY),
    hidden=(
        *(Family(partial(curve_case, kind=kind, noisy=False), 3) for kind in CURVES),
        *(Family(partial(curve_case, kind=kind, noisy=True)) for kind in CURVES),
    ),
    criteria={
        "accuracy": (
            check("gradient_accuracy.small_gradient", or_newton_step=True),
            check("least_squares.not_a_plateau"),
        ),
        "evaluations": (
            # A line search follows Rosenbrock's valley, which two full steps jump across.
            check("descent_cost.iterations", path="jacobians", factor=2.0, spare=8),
            check("descent_cost.calls_per_iteration", path="jacobians"),
            check("descent_cost.repeats", oracles=("jac",)),
        ),
        "convergence": (check("least_squares.order_two"),),
        "method": (check("least_squares.gauss_newton"),),
    },
    limits=Limits(calls=5_000),
)
