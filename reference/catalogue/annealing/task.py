from functools import partial

import numpy as np

from reference.cases import Callback, Case, Family, Numbers, RandomStream
from reference.checks import check
from reference.checks.stochastic import annealing, progress
from reference.checks.stochastic.schedules import START_HEIGHT
from reference.limits import Limits
from reference.problems.basins import Basins, basins
from reference.problems.nearby import free, steady
from reference.problems.streams import with_stream
from reference.problems.terraces import WALL, Terraces
from reference.task import Task
from reference.theory import Iterates, Theory

STEPS = 400
_START_CELLS = ((2, 1), (2, 2), (3, 0), (3, 1))


def _case(
    kind: str, problem: Basins, cell: tuple[int, int], description: str = "", seed: int = 0
) -> Case:
    arguments = {
        "f": Callback(problem.f, (2,)),
        "x0": problem.local_minimiser(*cell),
        "steps": STEPS,
        "rng": RandomStream(seed),
    }
    return Case(kind, arguments, Numbers((2,)), problem, problem.minimiser, description)


def _draw(kind: str, rng: np.random.Generator) -> Case:
    cell = _START_CELLS[rng.integers(len(_START_CELLS))]
    return with_stream(_case(kind, basins(kind, rng), cell), rng)


def _terraces(
    problem: Terraces, description: str = "", seed: int = 0, start: float = START_HEIGHT
) -> Case:
    arguments = {
        "f": Callback(problem.f, (2,)),
        "x0": problem.point_at(start),
        "steps": STEPS,
        "rng": RandomStream(seed),
    }
    return Case("terraces", arguments, Numbers((2,)), problem, description=description)


def _draw_terraces(floor: float, rng: np.random.Generator) -> Case:
    return with_stream(_terraces(Terraces(int(free(rng).integers(2**32)), floor)), rng)


_FORMULA = "f = 2√(|y|² + 0.04) − 0.4 + 2(sin²πy₁ + sin²πy₂), 0.7y = x − "

TASK = Task(
    package=__package__,
    title="Simulated annealing",
    position=40,
    public=(
        _case("ridged cone", Basins(np.array([1.0, -1.0])), (-3, 1), _FORMULA + "(1, −1)", 1),
        _case("ridged cone", Basins(np.array([-2.0, 0.5])), (2, 2), _FORMULA + "(−2, 0.5)", 2),
        _terraces(Terraces(1, 3.0), "f − 3 ∈ {0, 0.2, 0.5, 1, 2, 4, 10⁶}", 3),
        # The first move down overflows the formula at any temperature.
        _terraces(Terraces(2, 0.0), "f ∈ {0, 0.2, 0.5, 1, 2, 4, 10⁶}, f(x0) = 10⁶", 4, WALL),
        # Nothing is lower than x0, so an answer that is only lower than it is not the last state.
        _terraces(Terraces(3, 0.0), "f ∈ {0, 0.2, 0.5, 1, 2, 4, 10⁶}, f(x0) = 0", 5, 0.0),
    ),
    hidden=steady(
        [
            Family(partial(_draw, "ridged cone"), 4),
            Family(partial(_draw, "ridged bowl"), 3),
            Family(partial(_draw, "ridged funnel"), 3),
            # Floors of both signs show a rule that looks at f itself.
            Family(partial(_draw_terraces, 3.0), 4),
            Family(partial(_draw_terraces, -3.0), 5),
        ]
    ),
    theory=Theory(Iterates.PROPOSALS),
    criteria={
        "accuracy": (check(annealing.global_basin),),
        "evaluations": (
            # Two thirds, less a stage.
            check(progress.count, least_share=0.61),
            check(progress.repeats),
        ),
        "method": (check(annealing.roams_then_settles),),
    },
    limits=Limits(calls=2_500),
)
