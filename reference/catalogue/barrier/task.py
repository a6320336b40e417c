from reference.checks import check
from reference.checks.constrained import continuation, feasibility
from reference.limits import Limits
from reference.methods.constraint_terms import BARRIERS, Continuation, quadratic_penalty
from reference.problems.constrained import PUBLIC, families
from reference.problems.nearby import steady
from reference.task import Task
from reference.text import say

ADVICE = say("A barrier is felt everywhere inside the set and is infinite on its boundary.")

TASK = Task(
    package=__package__,
    title="The barrier method",
    position=35,
    public=PUBLIC,
    hidden=steady(families(always_inside=True)),
    criteria={
        "accuracy": (check(feasibility.near_optimum, from_inside=True),),
        "method": (
            check(
                continuation.stages,
                weights=[term.weights for term in BARRIERS],
                advice=ADVICE,
                rival=quadratic_penalty,
            ),
            check(feasibility.strictly_inside),
        ),
    },
    theory=Continuation(terms=BARRIERS),
    weighting={"accuracy": 60, "method": 40},
    # Gradient descent that solves every stage to 1e-6 takes up to 50,000 calls.
    limits=Limits(calls=100_000, cpu_seconds=6, wall_seconds=15),
)
