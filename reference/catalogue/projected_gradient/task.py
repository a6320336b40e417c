from reference.catalogue.projected_gradient.cases import HIDDEN, PUBLIC
from reference.task import Task, check

TASK = Task(
    package=__package__,
    title="The projected gradient method",
    position=33,
    public=PUBLIC,
    hidden=HIDDEN,
    criteria={
        "accuracy": (check("projected_steps.fixed_point"),),
        "evaluations": (
            # The constant step 1/20 takes about 45, and 1/100 about 250.
            check("projected_steps.iterations", allowed=300),
            check("descent_cost.repeats", oracles=("grad",)),
        ),
        "method": (
            check("projected_steps.follow_projections"),
            check("projected_steps.feasible"),
        ),
    },
    weighting={"accuracy": 50, "evaluations": 20, "method": 30},
)
