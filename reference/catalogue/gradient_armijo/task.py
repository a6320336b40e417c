import numpy as np

from reference.catalogue.shared.gradient_tasks import by_splitting
from reference.checks.verdict import WRONG_METHOD
from reference.limits import Limits
from reference.methods.splitting import Splitting, slips_in_splitting, splitting_ratio
from reference.problems import lectures
from reference.problems.nearby import steady
from reference.problems.ravines import Ravines
from reference.problems.smooth import Smooth
from reference.task import Task
from reference.text import say
from reference.theory import Iterates, Theory

ADVICE = say(
    "Each step is the antigradient times the first of alpha0, alpha0·beta, … that "
    "lowers f by as much as the given c1 requires."
)
RULE = Splitting(lambda case, alpha, length: case.arguments["c1"] * alpha * length * length)
MISTAKES = [
    *slips_in_splitting(RULE),
    *Splitting(lambda case, alpha, length: case.arguments["c1"] * alpha * length).mistakes(
        "wrong-condition",
        say(
            "Your steps are those of a condition that has the gradient's length where the method "
            "has its square."
        ),
    ),
    *Splitting(lambda case, alpha, length: -RULE.required(case, alpha, length)).mistakes(
        "wrong-condition",
        say(
            "Your steps are those of a condition whose term with c1 has the opposite sign, which "
            "lets f rise."
        ),
    ),
    *Splitting(lambda case, alpha, length: 0.0).mistakes(
        WRONG_METHOD,
        say(
            "Your steps are those of a search that accepts any decrease of f, however small, as "
            "step splitting does."
        ),
    ),
]


def parameters(problem: Smooth, rng: np.random.Generator) -> dict[str, float]:
    """c1 is large enough for the rule to differ often from simple decrease. One step of the
    sequence is just over 2/M, so that a condition which lets f rise fails on every draw."""
    splits = int(rng.integers(1, 2, endpoint=True))
    beta = rng.uniform(0.35, 0.45) if splits == 1 else rng.uniform(0.55, 0.68)
    return {
        "alpha0": rng.uniform(2.2, 2.35) / beta**splits / problem.spectrum[1],
        "c1": rng.uniform(0.3, 0.45),
        "beta": beta,
    }


TASK = Task(
    package=__package__,
    title="Gradient descent with Armijo's rule",
    position=11,
    public=(
        lectures.lab_case((0, 0), eps=1e-2, alpha0=1.0, c1=0.35, beta=0.5),
        lectures.ellipse_case((0.8, 0.3), eps=1e-3, alpha0=1.0, c1=0.25, beta=0.6),
        lectures.exponential_case((0.7, -0.2), eps=1e-3, alpha0=1.0, c1=0.4, beta=0.5),
        lectures.ring_case((0.7, -0.3, 0.2), eps=1e-3, alpha0=0.8, c1=0.3, beta=0.6),
    ),
    hidden=steady(Ravines(eps=1e-4, arguments=parameters).families()),
    theory=Theory(Iterates.GRADIENTS, ratio=splitting_ratio),
    criteria=by_splitting(RULE, MISTAKES, ADVICE),
    limits=Limits(calls=6_000),
)
