import math
from functools import partial

from reference.cases import Case
from reference.checks import ACCEPTED_FORMS, check
from reference.checks.descent import accuracy, cost, course
from reference.checks.momentum import pace, recurrence
from reference.evidence.momentum.ahead import points_ahead
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.nearby import steady
from reference.problems.ravines import Ravines
from reference.task import Task
from reference.text import say
from reference.theory import Theory


def ratio(case: Case) -> float:
    return 1 - math.sqrt(case.arguments["mu"] / case.arguments["L"])


TASK = Task(
    package=__package__,
    title="Nesterov's accelerated gradient",
    position=51,
    # Bounds that are not tight keep the path off one line, on which methods look alike.
    public=(
        lectures.lab_case((0, 0), eps=1e-4, mu=2.5, L=20.0),
        lectures.ellipse_case((3, 1), eps=1e-3, mu=1.5, L=12.0),
        lectures.trough_case((3, -2, 1), eps=1e-4, mu=1.4, L=56.0),
    ),
    hidden=steady(
        Ravines(
            eps=1e-5, least_curvature=(0.5, 5.0), condition=(20.0, 40.0), distance=(0.5, 1.0)
        ).families()
    ),
    theory=Theory(points_ahead, ratio=ratio, diagnose=partial(course.diagnose, swings=True)),
    criteria={
        "accuracy": (check(accuracy.small_gradient),),
        "evaluations": (check(pace.iterations), check(cost.repeats, oracles=("grad",))),
        "convergence": (check(pace.linear),),
        "method": (check(recurrence.nesterov, forms=ACCEPTED_FORMS),),
    },
    forms={
        recurrence.STRONGLY_CONVEX: say("Momentum from μ and L"),
        recurrence.CONVEX: say("Momentum like k/(k + 3)"),
    },
    limits=Limits(calls=3_000),
)
