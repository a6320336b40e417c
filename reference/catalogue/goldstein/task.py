from dataclasses import replace

import numpy as np

from reference.cases import Case, Family
from reference.catalogue.goldstein.rule import MISTAKES, objection
from reference.checks import check
from reference.checks.step_rules import calls, search
from reference.limits import Limits
from reference.problems.rays import KINDS, Rays, public_rays, ray_case
from reference.task import Task

# The honest examples need at most 18 trials; a search for the minimum needs over 50.
MOST_TRIALS = 40


def _wide(rng: np.random.Generator) -> dict[str, float]:
    return {"c1": round(rng.uniform(0.1, 0.35), 2), "c2": round(rng.uniform(0.6, 0.9), 2)}


def _narrow(rng: np.random.Generator) -> dict[str, float]:
    """The lines leave out the minimiser of a parabola, and c2 is far from 1 − c1."""
    c1 = round(rng.uniform(0.1, 0.25), 2)
    return {"c1": c1, "c2": round(c1 + rng.uniform(0.1, 0.2), 2)}


def _scaled_antigradient(rng: np.random.Generator) -> Case:
    """Taking −‖∇f‖² for the slope moves the lines here, but leaves steps between them."""
    ray = Rays(_wide, steps=(1.0, 2.0)).draw("quartic", rng).problem
    d = -rng.uniform(3, 4) * ray.grad(ray.x)
    return ray_case("quartic", replace(ray, d=d), c1=0.3, c2=0.6)


TASK = Task(
    package=__package__,
    title="Goldstein's rule",
    position=7,
    public=public_rays(
        {"c1": 0.25, "c2": 0.75},
        {"c1": 0.25, "c2": 0.75},
        {"c1": 0.4, "c2": 0.5},
        {"c1": 0.2, "c2": 0.6},
    ),
    hidden=(
        Family(_scaled_antigradient, 2),
        *Rays(_wide, steps=(0.01, 0.9)).families("logistic regression", "Rosenbrock"),
        *Rays(_narrow, steps=(0.01, 0.9)).families("quadratic", "quartic", "log-sum-exp"),
        *Rays(_wide, steps=(30.0, 500.0)).families("quartic", "log-sum-exp"),
        *Rays(_narrow, steps=(3.0, 500.0)).families(*KINDS),
    ),
    criteria={
        "accuracy": (check(search.passes, objection=objection),),
        "evaluations": (check(calls.calls, most=MOST_TRIALS),),
        "method": (
            check(calls.on_the_ray),
            check(search.brackets, objection=objection, slopes=False, mistakes=MISTAKES),
        ),
    },
    limits=Limits(calls=400),
)
