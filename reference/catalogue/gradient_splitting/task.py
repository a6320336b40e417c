import numpy as np

from reference.limits import Limits
from reference.methods.splitting import Splitting, slips_in_splitting, splitting_ratio
from reference.problems import lectures
from reference.problems.ravines import Ravines
from reference.problems.smooth import Smooth
from reference.task import Task, check
from reference.text import say

# Honest runs follow the rule on every step. One that resumes a neighbouring rule's search differs
# on as few as 3 steps in 100.
SHARE = 0.99
RULE = Splitting(required=lambda case, alpha, length: 0.0)


def parameters(problem: Smooth, rng: np.random.Generator) -> dict[str, float]:
    """No step of the sequence is near 2/M, where f falls by next to nothing."""
    beta = rng.choice([rng.uniform(0.3, 0.45), rng.uniform(0.53, 0.6)])
    stable = rng.uniform(1.35, 1.6) / problem.spectrum[1]
    return {"alpha0": float(stable / beta ** rng.integers(2, 4)), "beta": float(beta)}


TASK = Task(
    package=__package__,
    title="Gradient descent with step splitting",
    position=10,
    public=(
        lectures.lab_case((0, 0), eps=1e-2, alpha0=0.1, beta=0.5),
        lectures.ellipse_case((0.8, 0.3), eps=1e-3, alpha0=1.0, beta=0.4),
        lectures.exponential_case((0.7, -0.2), eps=1e-3, alpha0=1.0, beta=0.5),
    ),
    hidden=Ravines(eps=1e-3, arguments=parameters).families(),
    criteria={
        "accuracy": (check("gradient_accuracy.small_gradient"),),
        "evaluations": (
            check(
                "descent_cost.iterations", path="gradients", factor=1.5, spare=5, q=splitting_ratio
            ),
            check("descent_cost.repeats"),
        ),
        "convergence": (check("descent_rate.linear", path="gradients", q=splitting_ratio),),
        "method": (
            check(
                "recurrence.replay",
                path="gradients",
                formulas=RULE.both_forms(),
                share=SHARE,
                mistakes=slips_in_splitting(RULE),
                advice=say(
                    "Each step is the antigradient times the first of alpha0, alpha0·beta, … that "
                    "lowers f."
                ),
            ),
        ),
    },
    limits=Limits(calls=6_000),
)
