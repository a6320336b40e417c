import math
from functools import partial

from reference.cases import Family
from reference.checks import ACCEPTED_FORMS, check
from reference.checks.interval import accuracy, cost, method, returns
from reference.limits import Limits
from reference.problems.lectures import INTERVAL_CASES
from reference.problems.unimodal import UNIMODAL_FAMILIES, draw_barely_resolved
from reference.task import Task
from reference.text import say
from reference.theory import Theory

# The slowest honest form: probes a fifth of the interval apart keep 0.6 of it for two calls.
SLOWEST_PER_CALL = math.sqrt(0.6)
# Both ends, a last call to report f(x), and three more steps for probes almost eps apart.
SPARE_CALLS = 9

TASK = Task(
    package=__package__,
    title="Dichotomy",
    position=2,
    public=INTERVAL_CASES,
    hidden=(*UNIMODAL_FAMILIES, *(Family(partial(draw_barely_resolved, number=k)) for k in (0, 2))),
    theory=Theory(ratio=math.sqrt(0.5)),
    criteria={
        "accuracy": (check(accuracy.within_eps),),
        "evaluations": (check(cost.calls, per_call=SLOWEST_PER_CALL, spare=SPARE_CALLS),),
        "convergence": (
            check(
                cost.contraction,
                slowest=SLOWEST_PER_CALL + 0.02,
                method="dichotomy",
            ),
        ),
        "method": (
            check(method.dichotomy, forms=ACCEPTED_FORMS),
            check(method.inside),
            check(returns.one_choice),
        ),
    },
    forms={"three-points": say("Three points"), "two-probes": say("Two probes")},
    limits=Limits(calls=2_000),
)
