from functools import partial

from reference.catalogue.secant.problems import HIDDEN, PUBLIC
from reference.checks import ACCEPTED_FORMS, check
from reference.checks.direct import accuracy, cost, course, endings, secant
from reference.checks.direct.secant import SECANT
from reference.evidence.direct.secant import CHORDS, LATEST
from reference.limits import Limits
from reference.methods.golden import GOLDEN
from reference.problems.nearby import steady
from reference.task import Task
from reference.text import say
from reference.theory import Theory

CURVED = {"exponential", "quartic", "hyperbola"}

TASK = Task(
    package=__package__,
    title="Secant method",
    position=46,
    public=PUBLIC,
    hidden=steady(HIDDEN),
    theory=Theory(order=1 + GOLDEN, diagnose=partial(course.diagnose, method=SECANT)),
    criteria={
        "accuracy": (check(accuracy.within_eps, method=SECANT),),
        # Chords on an instructor's function may be slow through no fault of the code.
        "evaluations": (
            check(cost.calls, method=SECANT, repeats=0.3, overrun=1.5, times_reference=20),
            check(endings.heeds_eps),
        ),
        "convergence": (check(cost.contraction, method=SECANT, slowest=0.42, kinds=CURVED),),
        "method": (check(secant.steps, forms=ACCEPTED_FORMS),),
    },
    forms={LATEST: say("The two latest points"), CHORDS: say("Chords")},
    limits=Limits(calls=600),
)
