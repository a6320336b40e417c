from reference.catalogue.parabolic.problems import HIDDEN, PUBLIC
from reference.checks import check
from reference.checks.interval import method, parabolas
from reference.limits import Limits
from reference.problems.nearby import steady
from reference.task import Task

TASK = Task(
    package=__package__,
    title="Parabolic interpolation",
    position=5,
    public=PUBLIC,
    hidden=steady(HIDDEN),
    criteria={
        "accuracy": (check(parabolas.within_eps),),
        "evaluations": (check(parabolas.calls),),
        "convergence": (check(parabolas.faster_than_golden),),
        "method": (check(parabolas.vertex_steps), check(method.inside)),
    },
    limits=Limits(calls=500),
)
