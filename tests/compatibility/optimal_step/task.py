"""A task as the first release's manual had it written. It must never be brought up to date."""

from reference.limits import Limits
from reference.problems import lectures
from reference.problems.ravines import Ravines
from reference.task import Mistake, Task, check
from reference.text import say


def expected_ratio(case):
    return (case.arguments["L"] - case.arguments["mu"]) / (
        case.arguments["L"] + case.arguments["mu"]
    )


def steps(case, points, gradients):
    return -2 / (case.arguments["mu"] + case.arguments["L"]) * gradients


def half_steps(case, points, gradients):
    return steps(case, points, gradients) / 2


ADVICE = say("Look at the length of the step.")
TASK = Task(
    package=__package__,
    title="The best constant step",
    position=45,
    public=(lectures.lab_case((0, 0), eps=1e-3, mu=2.5, L=16.0),),
    hidden=Ravines(eps=1e-4, least_curvature=(0.5, 5.0), condition=(4.0, 8.0)).families(),
    criteria={
        "accuracy": (check("gradient_accuracy.small_gradient"),),
        "evaluations": (
            check(
                "descent_cost.iterations", path="gradients", factor=1.0, spare=2, q=expected_ratio
            ),
            check("descent_cost.repeats"),
        ),
        "convergence": (check("descent_rate.linear", path="gradients", q=expected_ratio),),
        "method": (
            check(
                "recurrence.replay",
                path="gradients",
                formulas=[steps],
                advice=ADVICE,
                mistakes=[Mistake("half-step", say("Your step is half as long."), half_steps)],
            ),
        ),
    },
    limits=Limits(calls=3_000),
)
