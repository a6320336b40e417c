from dataclasses import replace
from functools import partial

import numpy as np

from reference.cases import Case, Family
from reference.catalogue.goldstein.rule import MISTAKES, objection
from reference.checks import check
from reference.checks.step_rules import calls, search
from reference.limits import Limits
from reference.problems.ray_strata import in_strata
from reference.problems.rays import (
    KINDS,
    Rays,
    far_ray,
    lab_ray,
    public_rays,
    public_wall,
    ray_case,
)
from reference.task import Task

# The honest examples need at most 18 trials; a search for the minimum needs over 50.
MOST_TRIALS = 40
_SHORT, _LONG = (0.02, 0.25), (8.0, 120.0)
# Whether the minimum along d passes then depends on the lines alone.
_bowls = partial(Rays, parabolic=True)


def _wide(rng: np.random.Generator) -> dict[str, float]:
    return {"c1": round(rng.uniform(0.11, 0.14), 2), "c2": round(rng.uniform(0.62, 0.68), 2)}


def _narrow(rng: np.random.Generator) -> dict[str, float]:
    """The lines leave out the minimiser of a parabola, and c2 is far from 1 − c1."""
    c1 = round(rng.uniform(0.16, 0.22), 2)
    return {"c1": c1, "c2": round(c1 + rng.uniform(0.12, 0.16), 2)}


def _scaled_antigradient(rng: np.random.Generator) -> Case:
    """Taking −‖∇f‖² for the slope moves the lines here, but leaves steps between them."""
    ray = _bowls(_wide, steps=(1.0, 2.0)).draw("quartic", rng).problem
    d = -rng.uniform(3, 4) * ray.grad(ray.x)
    return ray_case("quartic", replace(ray, d=d), c1=0.3, c2=0.6)


HIDDEN = (
    # A power of 2 is just outside a line, or just inside.
    *_bowls(_wide, _SHORT, phase=(0.9, 0.95)).families("logistic regression"),
    *_bowls(_wide, _SHORT, phase=(0.05, 0.1)).families("Rosenbrock", "quadratic"),
    *_bowls(_wide, _LONG, edge="lower line", phase=(0.05, 0.1)).families("quartic"),
    *_bowls(_wide, _LONG, edge="lower line", phase=(0.72, 0.76)).families(*KINDS[2:4]),
    # The steps that pass lie between two powers of 2, so a search must remember both ends.
    *_bowls(_narrow, _SHORT, phase=(0.48, 0.52)).families("quadratic"),
    *_bowls(_narrow, _SHORT, phase=(0.92, 0.96)).families("quartic", "log-sum-exp"),
    *_bowls(_narrow, _LONG, phase=(0.48, 0.52)).families("quadratic", "quartic"),
    *_bowls(_narrow, _LONG, phase=(0.92, 0.96)).families("logistic regression"),
    # A parabola misjudges a wall, so an interpolation must be held within its bracket. At a
    # steeper one a safeguard of a twentieth of the bracket would take too many trials.
    *Rays(_wide, _SHORT, phase=(0.48, 0.52), turn=4.0).families("wall"),
    *Rays(_wide, (2.0, 16.0), phase=(0.92, 0.96), turn=4.0).families("wall"),
)

TASK = Task(
    package=__package__,
    title="Goldstein's rule",
    position=7,
    public=(
        *public_rays(
            {"c1": 0.25, "c2": 0.75},
            {"c1": 0.25, "c2": 0.75},
            {"c1": 0.4, "c2": 0.5},
            {"c1": 0.2, "c2": 0.6},
        ),
        # The steps that pass lie between 2 and 4.
        lab_ray(0.49, c1=0.2, c2=0.35),
        # The steps that pass span a factor of 19, so a search that tests as it grows stops there.
        far_ray(c1=0.05, c2=0.95),
        # A step that is too short follows one that is too long, and its parabola points far out.
        # One such case alone is put down to chance.
        public_wall((0.4, 0.9), c1=0.05, c2=0.8),
        public_wall((0.13, -0.3), c1=0.05, c2=0.8),
    ),
    hidden=(Family(_scaled_antigradient, 2), *in_strata(HIDDEN)),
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
