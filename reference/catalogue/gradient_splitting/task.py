import numpy as np

from reference.catalogue.shared.gradient_tasks import by_splitting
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
    "Each step is the antigradient times the first of alpha0, alpha0·beta, … that lowers f."
)
RULE = Splitting(required=lambda case, alpha, length: 0.0)


def parameters(problem: Smooth, rng: np.random.Generator) -> dict[str, float]:
    """No step of the sequence is near 2/M, where f falls by next to nothing. Nor is one of a
    search that halves whatever beta is, whose score would otherwise depend on the draw."""
    while True:
        beta = rng.choice([rng.uniform(0.3, 0.45), rng.uniform(0.53, 0.6)])
        first = rng.uniform(1.35, 1.6) / beta ** rng.integers(2, 4)
        if not any(1.7 < first / 2**k < 2.2 for k in range(6)):
            return {"alpha0": float(first / problem.spectrum[1]), "beta": float(beta)}


TASK = Task(
    package=__package__,
    title="Gradient descent with step splitting",
    position=10,
    public=(
        lectures.lab_case((0, 0), eps=1e-2, alpha0=0.1, beta=0.5),
        lectures.ellipse_case((0.8, 0.3), eps=1e-3, alpha0=1.0, beta=0.4),
        lectures.exponential_case((0.7, -0.2), eps=1e-3, alpha0=1.0, beta=0.5),
        lectures.ring_case((0.7, -0.3, 0.2), eps=1e-3, alpha0=0.55, beta=0.4),
    ),
    hidden=steady(Ravines(eps=1e-4, arguments=parameters).families()),
    theory=Theory(Iterates.GRADIENTS, ratio=splitting_ratio),
    criteria=by_splitting(RULE, slips_in_splitting(RULE), ADVICE),
    limits=Limits(calls=6_000),
)
