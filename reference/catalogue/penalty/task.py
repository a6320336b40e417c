import numpy as np

from reference.checks import check
from reference.checks.constrained import continuation, feasibility
from reference.limits import Limits
from reference.methods.constraint_terms import PENALTY, Continuation, quadratic_penalty
from reference.problems.constrained import PUBLIC_FROM_BOTH_SIDES, families
from reference.problems.nearby import steady
from reference.task import Mistake, Task
from reference.text import say

ADVICE = say("The minimiser of a penalty function lies a little outside the feasible set.")
MISTAKES = (
    Mistake(
        "inactive-penalised",
        say(
            "Your runs end where constraints that hold are penalised too. "
            "Only the positive part of each constraint belongs in the penalty."
        ),
        lambda c: c,
    ),
    Mistake(
        "constraint-sign",
        say(
            "Your runs end where the constraints that hold are penalised and the broken ones "
            "are not. Here a point is feasible when cons(x) ≤ 0."
        ),
        lambda c: np.minimum(c, 0),
    ),
)

TASK = Task(
    package=__package__,
    title="The penalty method",
    position=34,
    public=PUBLIC_FROM_BOTH_SIDES,
    hidden=steady(families(always_inside=False)),
    criteria={
        "accuracy": (check(feasibility.near_optimum),),
        "method": (
            check(
                continuation.stages, weights=[quadratic_penalty], advice=ADVICE, mistakes=MISTAKES
            ),
        ),
    },
    theory=Continuation(terms=(PENALTY,)),
    weighting={"accuracy": 60, "method": 40},
    # Gradient descent that solves every stage to 1e-6 takes up to 50,000 calls.
    limits=Limits(calls=100_000, cpu_seconds=6, wall_seconds=15),
)
