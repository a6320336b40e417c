import numpy as np

from reference.catalogue.wolfe.rule import MISTAKES, objection, strong_objection
from reference.checks import ACCEPTED_FORMS, check
from reference.checks.step_rules import calls, search
from reference.limits import Limits
from reference.problems.rays import KINDS, Rays, public_rays
from reference.task import Task
from reference.text import say

# The honest examples need at most 18 trials; a search for the minimum needs over 50.
MOST_TRIALS = 40


def _usual(rng: np.random.Generator) -> dict[str, float]:
    return {"c1": float(rng.choice([1e-4, 0.01, 0.05])), "c2": round(rng.uniform(0.1, 0.5), 2)}


def _demanding(rng: np.random.Generator) -> dict[str, float]:
    """Here it is the decrease, not the slope, that rules out a step just past the minimum."""
    return {"c1": round(rng.uniform(0.3, 0.45), 2), "c2": round(rng.uniform(0.6, 0.9), 2)}


TASK = Task(
    package=__package__,
    title="Wolfe's rule",
    position=8,
    public=public_rays(
        {"c1": 1e-4, "c2": 0.9},
        {"c1": 1e-4, "c2": 0.9},
        {"c1": 0.1, "c2": 0.2},
        {"c1": 0.05, "c2": 0.4},
    ),
    hidden=(
        *Rays(_usual, steps=(0.01, 0.5)).families("Rosenbrock"),
        # The unit step meets the weak form and not the strong one.
        *Rays(_usual, steps=(1.03, 1.12)).families("quadratic", "quartic"),
        # The unit step lowers f, but not enough.
        *Rays(_demanding, steps=(0.85, 0.97)).families("quadratic", "quartic", "log-sum-exp"),
        *Rays(_demanding, steps=(30.0, 500.0)).families(*KINDS[:3]),
        *Rays(_usual, steps=(8.0, 500.0)).families(*KINDS[2:]),
    ),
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
