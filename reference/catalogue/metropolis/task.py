from functools import partial

import numpy as np

from reference.arrays import Vector
from reference.cases import Callback, Case, Family, Numbers, RandomStream
from reference.catalogue.metropolis import rules
from reference.checks import check
from reference.checks.stochastic import metropolis, progress
from reference.limits import Limits
from reference.problems.energies import Energy
from reference.problems.nearby import free, steady
from reference.problems.streams import with_stream
from reference.task import Task
from reference.theory import Iterates, Theory

STEPS = 200


def _case(problem: Energy, x0: Vector, radius: float, description: str = "", seed: int = 0) -> Case:
    arguments = {
        "energy": Callback(problem.f, x0.shape),
        "x0": x0,
        "theta": problem.theta,
        "radius": radius,
        "steps": STEPS,
        "rng": RandomStream(seed),
    }
    # A chain of the wrong length is read too, so that the checks can say what it lacks.
    answer = Numbers((STEPS, x0.size), spare_rows=STEPS)
    return Case(problem.kind, arguments, answer, problem, description=description)


def _draw(kind: str, n: int, power: int, rng: np.random.Generator) -> Case:
    # Far from 1, so that a temperature left out or multiplied by shows.
    theta = rng.uniform(2.5, 6) ** power
    width = rng.uniform(0.2, 3)
    problem = Energy(kind, theta, width, rng.uniform(-3, 3, n), theta * rng.uniform(-3, 3))
    return with_stream(
        _case(problem, problem.sample(free(rng)), width * rng.uniform(1.4, 1.8)), rng
    )


TASK = Task(
    package=__package__,
    title="The Metropolis algorithm",
    position=39,
    public=(
        _case(
            Energy("harmonic well", 0.25, 0.5, np.zeros(2)),
            np.array([0.5, -0.5]),
            radius=0.8,
            description="E = (x₁² + x₂²)/2",
            seed=1,
        ),
        _case(
            Energy("double well", 4.0, 1.0, np.full(2, -np.sqrt(2))),
            np.array([1.0, -1.0]),
            radius=1.5,
            description="E = (x₁² − 2)² + (x₂² − 2)²",
            seed=2,
        ),
        _case(
            Energy("harmonic well", 4.0, 2.0, np.zeros(3)),
            np.array([2.0, -1.0, 1.5]),
            radius=3.0,
            description="E = (x₁² + x₂² + x₃²)/2",
            seed=3,
        ),
    ),
    hidden=steady(
        Family(partial(_draw, kind, n, power), count)
        for kind, n, cold, hot in (
            ("harmonic well", 2, 1, 1),
            ("harmonic well", 3, 1, 1),
            ("double well", 2, 2, 1),
            ("skewed well", 2, 1, 2),
        )
        for power, count in ((-1, cold), (1, hot))
    ),
    theory=Theory(Iterates.PROPOSALS),
    criteria={
        "accuracy": (check(metropolis.faithful), check(metropolis.mean_energy)),
        "evaluations": (
            check(progress.count, spare=1),
            check(metropolis.row_count),
            check(progress.repeats),
        ),
        "method": (
            check(metropolis.symmetric_proposals),
            check(metropolis.acceptance, rule=rules.chance, rivals=rules.RIVALS),
        ),
    },
    limits=Limits(calls=2_000),
)
