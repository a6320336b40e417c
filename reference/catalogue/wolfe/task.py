import numpy as np

from reference.cases import Family
from reference.catalogue.wolfe.rule import MISTAKES, objection, strong_objection
from reference.checks import ACCEPTED_FORMS, check
from reference.checks.step_rules import calls, search
from reference.limits import Limits
from reference.problems.ray_strata import in_strata
from reference.problems.rays import KINDS, Rays, lab_ray, public_rays, public_wall
from reference.task import Task
from reference.text import say

# The honest examples need at most 18 trials; a search for the minimum needs over 50.
MOST_TRIALS = 40


def _usual(rng: np.random.Generator) -> dict[str, float]:
    return {"c1": float(rng.choice([1e-4, 0.01, 0.05])), "c2": round(rng.uniform(0.15, 0.3), 2)}


def _demanding(rng: np.random.Generator) -> dict[str, float]:
    """Here it is the decrease, not the slope, that rules out a step just past the minimum."""
    return {"c1": round(rng.uniform(0.35, 0.42), 2), "c2": round(rng.uniform(0.65, 0.75), 2)}


def _for_walls(rng: np.random.Generator) -> dict[str, float]:
    return {"c1": round(rng.uniform(0.2, 0.3), 2), "c2": round(rng.uniform(0.6, 0.8), 2)}


def _wall(steps: tuple[float, float], phase: float) -> tuple[Family, ...]:
    return Rays(_for_walls, steps, phase=(phase, phase + 0.03)).families("wall")


HIDDEN = (
    *Rays(_usual, steps=(0.01, 0.25), phase=(0.4, 0.5)).families("Rosenbrock"),
    # The unit step meets the weak form and not the strong one.
    *Rays(_usual, steps=(1.03, 1.12)).families("quadratic", "quartic"),
    # The unit step lowers f but not enough, raises it a little, or raises it more.
    *Rays(_demanding, steps=(0.9, 0.97)).families("quadratic", "log-sum-exp"),
    *Rays(_demanding, steps=(1.0, 1.01), share=-0.5).families("quartic"),
    *Rays(_demanding, steps=(1.0, 1.01), share=-1.6).families("quadratic"),
    # A power of 2 is a little too short, or only just long enough.
    *Rays(_demanding, (16.0, 120.0), edge="slope", phase=(0.05, 0.1)).families(*KINDS[:2]),
    *Rays(_usual, (8.0, 250.0), edge="slope", phase=(0.05, 0.1)).families("log-sum-exp"),
    *Rays(_usual, (8.0, 250.0), edge="slope", phase=(0.9, 0.95)).families(*KINDS[2:]),
    # The steps that pass lie between two powers of 2, so a search must remember both ends.
    # Whatever its first step, halving and doubling meet them at one wall at most.
    *_wall((0.05, 0.5), 0.35),
    *_wall((2.0, 16.0), 0.64),
    *_wall((2.0, 16.0), 0.93),
)

TASK = Task(
    package=__package__,
    title="Wolfe's rule",
    position=8,
    public=(
        *public_rays(
            {"c1": 1e-4, "c2": 0.9},
            {"c1": 1e-4, "c2": 0.9},
            {"c1": 0.1, "c2": 0.2},
            {"c1": 0.05, "c2": 0.4},
        ),
        lab_ray(1.4, c1=0.4, c2=0.9),
        public_wall((0.4, 0.2), c1=0.25, c2=0.7),
    ),
    hidden=in_strata(HIDDEN),
    criteria={
        "accuracy": (
            check(
                search.passes_a_form,
                objections={"weak": objection, "strong": strong_objection},
                forms=ACCEPTED_FORMS,
            ),
        ),
        "evaluations": (check(calls.calls, most=MOST_TRIALS),),
        "method": (
            check(calls.on_the_ray),
            check(search.brackets, objection=strong_objection, slopes=True, mistakes=MISTAKES),
        ),
    },
    forms={"weak": say("Weak conditions"), "strong": say("Strong conditions")},
    limits=Limits(calls=400),
)
