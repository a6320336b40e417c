from reference.limits import Limits
from reference.problems import lectures
from reference.problems.convex import Bowls
from reference.problems.smooth import smooth_case
from reference.task import Task, check

TASK = Task(
    package=__package__,
    title="Steepest descent",
    position=12,
    # These minima are not 0, so values resolve the step only down to a coarse eps.
    public=(
        smooth_case("quadratic", lectures.LAB_QUADRATIC, (0, 0), lectures.LAB_FORMULA, eps=1e-2),
        smooth_case("quadratic", lectures.ELLIPSE, (0.8, 0.3), lectures.ELLIPSE_FORMULA, eps=1e-2),
        smooth_case(
            "exponential", lectures.EXPONENTIAL, (0.7, -0.2), lectures.EXPONENTIAL_FORMULA, eps=1e-3
        ),
    ),
    hidden=Bowls(eps=1e-4).families(quadratics=4, of_each_other=2),
    criteria={
        "accuracy": (check("gradient_accuracy.small_gradient"),),
        "evaluations": (
            check("descent_cost.iterations", path="rays", factor=1.5, spare=5, or_theory=True),
            check("descent_cost.calls_per_iteration", path="rays"),
            check("descent_cost.repeats"),
        ),
        "convergence": (check("descent_rate.linear", path="rays"),),
        "method": (check("steepest.exact_antigradient_steps"),),
    },
    limits=Limits(calls=15_000),
)
