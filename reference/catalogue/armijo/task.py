import math
from dataclasses import replace

import numpy as np

from reference.cases import Case, Family
from reference.catalogue.armijo.rule import MISTAKES, first_step
from reference.checks import answer, check
from reference.checks.step_rules import calls, search
from reference.limits import Limits
from reference.problems.rays import KINDS, Rays, public_rays
from reference.task import Task
from reference.text import say

# Far above the rounding of a product of 40 factors, far below one factor beta.
SAME_STEP = 1e-9


def _constants(rng: np.random.Generator) -> dict[str, float]:
    # A large c1 and a fine sequence put steps between "falls" and "falls enough".
    ranges = {"alpha0": (1.2, 4.0), "c1": (0.25, 0.6), "beta": (0.55, 0.8)}
    return {name: round(rng.uniform(*span), 2) for name, span in ranges.items()}


def _answered(case: Case) -> Case:
    return replace(case, expected=first_step(case))


def _with_answers(family: Family) -> Family:
    return Family(lambda rng: _answered(family.draw(rng)), family.count)


def _differs(answer: float, right: float) -> float:
    return float(not math.isclose(answer, right, rel_tol=SAME_STEP))


PUBLIC = public_rays(
    {"alpha0": 1.0, "c1": 0.25, "beta": 0.5},
    {"alpha0": 2.0, "c1": 1e-4, "beta": 0.5},
    {"alpha0": 1.5, "c1": 0.4, "beta": 0.7},
    {"alpha0": 1.2, "c1": 0.3, "beta": 0.6},
)
HIDDEN = (
    *Rays(_constants, steps=(2e-3, 0.1)).families(*KINDS),
    *Rays(_constants, steps=(0.1, 0.9)).families(*KINDS),
    *Rays(_constants, steps=(1.5, 20.0)).families("quadratic", "quartic"),
)
ADVICE = say(
    "The answer is not the first step of the sequence that decreases f enough. Look at the "
    "test, at the first step and at the factor."
)

TASK = Task(
    package=__package__,
    title="Armijo's rule",
    position=6,
    public=tuple(map(_answered, PUBLIC)),
    hidden=tuple(map(_with_answers, HIDDEN)),
    criteria={
        "accuracy": (check(answer.right, text=ADVICE, distance=_differs, mistakes=MISTAKES),),
        "evaluations": (check(calls.calls, beyond_reference=3),),
        "method": (check(calls.on_the_ray), check(search.backtracks)),
    },
    limits=Limits(calls=400),
)
