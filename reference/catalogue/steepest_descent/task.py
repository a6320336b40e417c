from reference.checks import check
from reference.checks.descent import accuracy, cost, rate
from reference.checks.gradient import steepest
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.problems.nearby import steady
from reference.problems.ravines import Ravines
from reference.task import Task
from reference.theory import Iterates, Theory, steepest_ratio

TASK = Task(
    package=__package__,
    title="Steepest descent",
    position=12,
    # These minima are not 0, so values resolve the step only down to a coarse eps.
    public=(
        lectures.lab_case((0, 0), eps=1e-2),
        lectures.ellipse_case((0.8, 0.3), eps=1e-2),
        lectures.exponential_case((0.7, -0.2), eps=1e-3),
        lectures.ring_case((0.7, -0.3, 0.2), eps=1e-3),
        lectures.long_steps_case(eps=1e-3),
    ),
    hidden=steady(
        (*Bowls(eps=1e-4).families(quadratics=4, of_each_other=2), Ravines(eps=1e-4).shallow())
    ),
    theory=Theory(Iterates.RAYS, ratio=steepest_ratio),
    criteria={
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (
            check(cost.iterations, factor=1.5, spare=5, or_theory=True),
            check(cost.calls_per_iteration),
            check(cost.repeats),
        ),
        "convergence": (check(rate.linear),),
        "method": (check(steepest.exact_antigradient_steps),),
    },
    limits=Limits(calls=15_000),
)
