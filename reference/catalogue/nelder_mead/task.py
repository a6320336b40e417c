import numpy as np

from reference.checks import check
from reference.checks.direct import accuracy, cost, course, simplex
from reference.checks.direct.simplex import NELDER_MEAD
from reference.limits import Limits
from reference.problems import lectures
from reference.problems.landscapes import Landscape, landscape_case, landscapes, petals
from reference.problems.nearby import steady
from reference.task import Task
from reference.theory import Theory

EPS = 1e-6

TASK = Task(
    package=__package__,
    title="Nelder–Mead method",
    position=47,
    public=(
        lectures.lab_case((1.3, -0.6), eps=EPS),
        landscape_case(
            "petals",
            Landscape(petals, np.zeros(2)),
            np.array([2.1, 1.3]),
            EPS,
            "f = r²·(1 + 0.6·cos 7φ), in polar coordinates",
        ),
        lectures.ring_case((1.1, -0.7, 0.4), eps=EPS),
    ),
    hidden=steady(
        landscapes(
            EPS,
            ("quadratic", 2),
            ("quadratic", 3),
            ("quadratic", 4),
            ("log-sum-exp", 2),
            ("logistic regression", 3),
            ("quartic", 3),
            ("curved valley", 2),
            *[("petals", 2)] * 3,
        )
    ),
    theory=Theory(diagnose=course.diagnose),
    criteria={
        "accuracy": (check(accuracy.within_eps, method=NELDER_MEAD),),
        # A test on the size takes twice the reference's calls, and a tiny first simplex more.
        "evaluations": (check(cost.calls, method=NELDER_MEAD, repeats=0.3, times_reference=10),),
        "method": (check(simplex.iterations),),
    },
    weighting={"accuracy": 40, "evaluations": 20, "method": 40},
    # Sorting by calls to f makes about ten for each new point.
    limits=Limits(calls=8_000),
)
