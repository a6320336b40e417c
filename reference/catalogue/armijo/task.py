import math
from dataclasses import replace

import numpy as np

from reference.cases import Case, Family
from reference.catalogue.armijo.rule import first_step
from reference.checks import answer, check
from reference.checks.step_rules import calls, search
from reference.checks.step_rules.miswritings import WRONG_DECREASES
from reference.limits import Limits
from reference.problems.ray_strata import in_strata
from reference.problems.rays import KINDS, Rays, lab_ray, public_rays
from reference.task import Task
from reference.text import say

# Far above the rounding of a product of 40 factors, far below one factor beta.
SAME_STEP = 1e-9


def _constants(rng: np.random.Generator) -> dict[str, float]:
    # A large c1 and a fine sequence put steps between "falls" and "falls enough".
    ranges = {"alpha0": (1.2, 2.5), "c1": (0.42, 0.5), "beta": (0.7, 0.78)}
    return {name: round(rng.uniform(*span), 2) for name, span in ranges.items()}


def _answered(case: Case) -> Case:
    return replace(case, expected=first_step(case))


def _with_answers(family: Family) -> Family:
    return Family(lambda rng: _answered(family.draw(rng)), family.count)


def _differs(answer: float, right: float) -> float:
    return float(not math.isclose(answer, right, rel_tol=SAME_STEP))


PUBLIC = (
    *public_rays(
        {"alpha0": 1.0, "c1": 0.25, "beta": 0.5},
        {"alpha0": 2.0, "c1": 1e-4, "beta": 0.5},
        {"alpha0": 1.5, "c1": 0.4, "beta": 0.7},
        {"alpha0": 1.2, "c1": 0.3, "beta": 0.6},
    ),
    # The third trial passes by a hair.
    lab_ray(1.4, alpha0=1.5, c1=0.4, beta=0.75),
)
# The edge is just below a trial, which a lenient test accepts, or just above one, which a strict
# test refuses.
_BELOW, _ABOVE = (0.88, 0.94), (0.06, 0.12)
HIDDEN = (
    *Rays(_constants, steps=(2e-3, 6e-3), phase=_BELOW).families(*KINDS[::2]),
    *Rays(_constants, steps=(2e-3, 6e-3), phase=_ABOVE).families(*KINDS[1::2]),
    *Rays(_constants, steps=(0.01, 0.03), phase=_BELOW).families(*KINDS[1::2]),
    *Rays(_constants, steps=(0.01, 0.03), phase=_ABOVE).families(*KINDS[::2]),
    # The first trial lowers f, but not enough.
    *Rays(_constants, steps=(0.85, 0.95), phase=_BELOW).families("log-sum-exp"),
    *Rays(_constants, steps=(8.0, 20.0)).families("quadratic", "quartic"),
)
WRONG = say("The answer is not the first step of the sequence that decreases f enough.")

TASK = Task(
    package=__package__,
    title="Armijo's rule",
    position=6,
    public=tuple(map(_answered, PUBLIC)),
    hidden=tuple(map(_with_answers, in_strata(HIDDEN))),
    criteria={
        "accuracy": (check(answer.right, text=WRONG, distance=_differs),),
        "evaluations": (check(calls.calls, beyond_reference=3),),
        "method": (check(calls.on_the_ray), check(search.backtracks, mistakes=WRONG_DECREASES)),
    },
    limits=Limits(calls=400),
)
