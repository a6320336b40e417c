from reference.catalogue.projected_gradient.cases import HIDDEN, PUBLIC
from reference.checks import check
from reference.checks.constrained import projected_gradient, projected_waste
from reference.checks.descent import cost
from reference.problems.nearby import steady
from reference.task import Task

TASK = Task(
    package=__package__,
    title="The projected gradient method",
    position=33,
    public=PUBLIC,
    hidden=steady(HIDDEN),
    criteria={
        "accuracy": (check(projected_gradient.fixed_point),),
        "evaluations": (
            # The constant step 1/20 takes about 45, and 1/100 about 250.
            check(projected_gradient.iterations, allowed=300),
            check(projected_waste.waste),
            check(cost.repeats, oracles=("grad",)),
        ),
        "method": (
            check(projected_gradient.follow_projections),
            check(projected_gradient.feasible),
        ),
    },
    weighting={"accuracy": 50, "evaluations": 20, "method": 30},
)
