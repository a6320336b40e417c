from reference.checks import check
from reference.checks.interval import accuracy, cost, method, returns
from reference.limits import Limits
from reference.methods.golden import GOLDEN
from reference.problems.lectures import INTERVAL_CASES
from reference.problems.unimodal import UNIMODAL_FAMILIES
from reference.task import Task
from reference.theory import Theory

# The first pair, both ends, a last call to report f(x), and two steps for stopping at eps/2.
SPARE_CALLS = 7
# Recomputing the surviving point with 0.38 and 0.62 misses it by 0.02 of the last move.
SAME_POINT = 0.03

TASK = Task(
    package=__package__,
    title="Golden section",
    position=3,
    public=INTERVAL_CASES,
    hidden=UNIMODAL_FAMILIES,
    theory=Theory(ratio=GOLDEN),
    criteria={
        "accuracy": (check(accuracy.within_eps),),
        "evaluations": (check(cost.calls, per_call=GOLDEN, spare=SPARE_CALLS, near=SAME_POINT),),
        "convergence": (check(cost.contraction, slowest=0.66, method="golden"),),
        "method": (
            check(method.golden, near=SAME_POINT),
            check(method.inside),
            check(returns.one_choice),
        ),
    },
    limits=Limits(calls=2_000),
)
