from reference.checks import check
from reference.checks.interval import accuracy, cost, fibonacci, method, returns
from reference.limits import Limits
from reference.methods.golden import GOLDEN
from reference.problems.lectures import INTERVAL_CASES
from reference.problems.unimodal import unimodal_families
from reference.task import Task
from reference.theory import Theory

# Both ends, N larger by two, a last comparison at δ, and a call to report f(x).
SPARE_CALLS = 7
# Mirrored points drift by about F_N² roundings of a cell. At this share of the interval that
# stays under a hundredth of a cell.
FINEST = 5e-6

TASK = Task(
    package=__package__,
    title="Fibonacci search",
    position=4,
    public=INTERVAL_CASES,
    hidden=unimodal_families(FINEST),
    theory=Theory(ratio=GOLDEN),
    criteria={
        "accuracy": (check(accuracy.within_eps, reading=fibonacci.keeps_to_a_plan),),
        "evaluations": (check(cost.calls, per_call=GOLDEN, spare=SPARE_CALLS, near=1e-3),),
        "convergence": (check(cost.contraction, slowest=0.66, method="golden"),),
        "method": (
            check(fibonacci.spacing),
            check(method.inside),
            check(returns.one_choice),
            check(returns.midpoint),
        ),
    },
    limits=Limits(calls=1_000),
)
