from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.task import Task, check

TASK = Task(
    package=__package__,
    title="Newton's method",
    position=21,
    public=(
        lectures.lab_case((0, 0), eps=1e-5),
        lectures.lab_case((10, 5), eps=1e-5),
        lectures.exponential_case((1.5, 0.5), eps=1e-8),
    ),
    hidden=Bowls(eps=1e-8, condition=(5, 30), bend=1.5).families(quadratics=1, of_each_other=4),
    criteria={
        "accuracy": (check("gradient_accuracy.small_gradient", or_newton_step=True),),
        "evaluations": (
            # Spare steps: one for stopping on the step, three for a coarse line search.
            check("descent_cost.iterations", path="hessians", factor=1.0, spare=4),
            check("descent_cost.calls_per_iteration", path="hessians"),
            check("descent_cost.repeats"),
        ),
        "convergence": (check("descent_rate.quadratic", path="hessians"),),
        "method": (check("newton.directions"),),
    },
    limits=Limits(calls=10_000),
)
