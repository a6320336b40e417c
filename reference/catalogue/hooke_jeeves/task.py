from dataclasses import replace
from functools import partial

import numpy as np

from reference.cases import Case, Family
from reference.checks import ACCEPTED_FORMS, check
from reference.checks.direct import accuracy, cost, course, endings, pattern, retries
from reference.checks.direct.pattern import HOOKE_JEEVES, LINES, STEPS
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.landscapes import coarsened, landscapes
from reference.problems.nearby import steady
from reference.task import Task
from reference.text import say
from reference.theory import Theory

EPS = 1e-4
_FAMILIES = landscapes(
    EPS,
    *[("quadratic", 2)] * 2,
    ("quadratic", 3),
    ("quadratic", 4),
    ("log-sum-exp", 2),
    ("logistic regression", 2),
    ("quartic", 2),
    ("quartic", 3),
    *[("curved valley", 2)] * 2,
    ("log-sum-exp", 2),
    ("quadratic", 2),
)


def _draw(family: Family, rng: np.random.Generator) -> Case:
    return coarsened(family.draw(rng))


_PUBLIC = (
    lectures.lab_case((1.37, -1.61), eps=EPS),
    lectures.exponential_case((-1.73, 2.19), eps=EPS),
    lectures.ring_case((1.13, -0.71, 0.42), eps=EPS),
)

TASK = Task(
    package=__package__,
    title="Hooke–Jeeves method",
    position=48,
    public=tuple(map(coarsened, _PUBLIC)),
    hidden=steady(replace(family, draw=partial(_draw, family)) for family in _FAMILIES),
    theory=Theory(diagnose=partial(course.diagnose, method=HOOKE_JEEVES)),
    criteria={
        "accuracy": (check(accuracy.within_eps, method=HOOKE_JEEVES),),
        # Trials fall on earlier points by themselves, and an exploration may ask for its start.
        "evaluations": (
            check(cost.calls, method=HOOKE_JEEVES, repeats=0.9, overrun=2.5, times_reference=10),
            check(retries.third_trial),
        ),
        "method": (
            check(pattern.explorations, forms=ACCEPTED_FORMS),
            check(endings.every_axis, method=HOOKE_JEEVES),
        ),
    },
    weighting={"accuracy": 40, "evaluations": 20, "method": 40},
    forms={STEPS: say("Trial steps along the axes"), LINES: say("Line searches along the axes")},
    limits=Limits(calls=8_000),
)
