"""Recovers a method's iterates from the call log, in the way that its task declares."""

from collections.abc import Callable

import numpy as np

from reference.arrays import Vector
from reference.evidence.iterates.axes import along_axes
from reference.evidence.iterates.path import Path, moving
from reference.evidence.iterates.rays import along_rays
from reference.evidence.stochastic.proposals import proposals_of
from reference.evidence.trial import Trial
from reference.theory import Iterates

Reader = Callable[[Trial], tuple[list[Vector], list[Vector]]]
"""Gives the iterates and `Path.tried`."""
Rule = Iterates | Reader


def path_of(trial: Trial, rule: Rule | None = None) -> Path:
    """`rule` is for a check that needs a second reading beside the declared one."""
    usual = Iterates.JACOBIANS if "jac" in trial.log.oracles else Iterates.GRADIENTS
    rule = rule or trial.theory.iterates or usual
    key = ("path", rule)
    if key not in trial.derived:
        points, tried = (rule if callable(rule) else _READERS[rule])(trial)
        if trial.answered and np.ndim(trial.answer) == 1:
            points = moving([*points, trial.answer])
        problem = trial.case.problem
        rows = np.array(points).reshape(-1, problem.minimiser.size)
        tried = (tried + [np.empty(0)] * len(rows))[: max(len(rows) - 1, 0)]
        trial.derived[key] = Path(problem, rows, tried)
    path: Path = trial.derived[key]
    return path


def leapt(trial: Trial, rule: Rule | None = None) -> bool:
    """Gave an answer other than the start, with no step in the log that leads to it."""
    stayed = np.array_equal(trial.answer, trial.case.arguments.get("x0", ()))
    return trial.answered and not stayed and not len(path_of(trial, rule))


def _at_calls_to(oracle: str) -> Reader:
    return lambda trial: (moving(list(trial.log.points(oracle))), [])


def between_hessians(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    plain = path_of(trial, Iterates.GRADIENTS)
    searched = len(plain) > trial.case.arguments["s"] * len(trial.log.to("hess"))
    return list(path_of(trial, Iterates.RAYS).points if searched else plain.points), []


def _lowest_so_far(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    run = proposals_of(trial)
    return moving(list(run.states(run.records())[0])), []


_READERS: dict[Iterates, Reader] = {
    Iterates.AXES: along_axes,
    Iterates.RAYS: along_rays,
    Iterates.HESSIANS: _at_calls_to("hess"),
    Iterates.GRADIENTS: _at_calls_to("grad"),
    Iterates.JACOBIANS: _at_calls_to("jac"),
    Iterates.BATCHES: _at_calls_to("batch_grad"),
    Iterates.FROZEN: between_hessians,
    Iterates.PROPOSALS: _lowest_so_far,
}
