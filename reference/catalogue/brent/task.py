from functools import partial

from reference.catalogue.brent.problems import HIDDEN, PUBLIC
from reference.checks import check
from reference.checks.direct import accuracy, brent, cost, course
from reference.checks.direct.brent import BRENT
from reference.limits import Limits
from reference.problems.nearby import steady
from reference.task import Task
from reference.theory import Theory

TASK = Task(
    package=__package__,
    title="Brent's method",
    position=45,
    public=PUBLIC,
    hidden=steady(HIDDEN),
    theory=Theory(diagnose=partial(course.diagnose, method=BRENT)),
    criteria={
        "accuracy": (check(accuracy.within_eps, method=BRENT),),
        # With no least step, golden steps must close the interval: about 25 on a parabola.
        "evaluations": (
            check(cost.calls, method=BRENT, repeats=0.3, overrun=2, times_reference=5),
        ),
        "convergence": (check(cost.contraction, method=BRENT, slowest=0.45, kinds={"smooth"}),),
        "method": (check(brent.steps),),
    },
    limits=Limits(calls=600),
)
