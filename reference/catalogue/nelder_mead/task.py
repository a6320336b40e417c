from dataclasses import replace
from functools import partial

import numpy as np

from reference.cases import Case
from reference.checks import check
from reference.checks.direct import accuracy, cost, course, endings, retries, simplex
from reference.checks.direct.simplex import NELDER_MEAD
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.landscapes import Landscape, landscape_case, landscapes, petals
from reference.problems.nearby import steady
from reference.problems.smooth import smooth_case
from reference.task import Task
from reference.theory import Theory

EPS = 1e-6
# No minimum is 0, where a relative test on the values would never hold.
_RING = replace(lectures.RING, f=lambda x: lectures.RING.f(x) + 3)
_RING_FORMULA = lectures.RING_FORMULA.removesuffix(" − 3")


def _petals(*x0: float) -> Case:
    formula = "f = 1 + r²·(1 + 0.85·cos 3φ), in polar coordinates"
    return landscape_case(
        "petals",
        Landscape(lambda x: 1 + petals(x), np.zeros(2), may_stall=True),
        np.array(x0),
        EPS,
        formula,
    )


TASK = Task(
    package=__package__,
    title="Nelder–Mead method",
    position=47,
    public=(
        lectures.lab_case((1.3, -0.6), eps=EPS),
        _petals(2.1, 1.3),
        _petals(0.6, -2.9),
        # A first simplex that only scales x0 is flat here.
        smooth_case("exponential", _RING, (1.1, 0.0, 0.4), _RING_FORMULA, eps=EPS),
    ),
    hidden=steady(
        landscapes(
            EPS,
            ("quadratic", 2),
            ("quadratic", 3),
            ("quadratic", 4),
            ("log-sum-exp", 2),
            ("logistic regression", 3),
            ("quartic", 4),
            ("curved valley", 2),
            *[("petals", 2)] * 5,
        )
    ),
    theory=Theory(diagnose=partial(course.diagnose, method=NELDER_MEAD)),
    criteria={
        "accuracy": (check(accuracy.within_eps, method=NELDER_MEAD),),
        # One fresh start at the minimum, which books advise, fits in the overrun.
        # A test on the size takes twice the reference's calls, and a tiny first simplex more.
        "evaluations": (
            check(cost.calls, method=NELDER_MEAD, repeats=0.3, overrun=2.5, times_reference=10),
            check(retries.worst_vertex, method=NELDER_MEAD),
        ),
        "method": (check(simplex.iterations), check(endings.best_vertex, method=NELDER_MEAD)),
    },
    weighting={"accuracy": 40, "evaluations": 20, "method": 40},
    # Sorting by calls to f makes about ten for each new point.
    limits=Limits(calls=8_000),
)
