"""Recovers a method's iterates from the call log, in the way that its task declares."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reference.arrays import Numeric, Vector
from reference.evidence.differences import own_derivatives, plain_log
from reference.evidence.iterates.axes import along_axes
from reference.evidence.iterates.path import FARTHEST, Path, moving
from reference.evidence.iterates.rays import along_rays
from reference.evidence.stochastic.proposals import proposals_of
from reference.evidence.trial import Trial, per_trial
from reference.problems.smooth import Smooth
from reference.theory import Iterates

Reader = Callable[[Trial], tuple[list[Vector], list[Vector]]]
"""Gives the iterates and `Path.tried`."""
Rule = Iterates | Reader


def has_iterates(trial: Trial) -> bool:
    given = trial.case.arguments
    derivative = bool({"grad", "jac"} & set(trial.log.oracles))
    return derivative and "x0" in given and hasattr(trial.case.problem, "minimiser")


def path_of(trial: Trial, rule: Rule | None = None) -> Path:
    """The run that is judged: up to the first iterate that meets eps. What follows, such as more
    steps or a run from another start, is only waste.

    `rule` is for a check that needs a second reading beside the declared one.
    """
    key = ("path", _rule(trial, rule))
    if key not in trial.derived:
        whole, eps = whole_path(trial, rule), trial.case.arguments.get("eps", 0.0)
        gradients = list(whole.gradients) if eps else []
        met = (
            k for k, gradient in enumerate(gradients) if math.sqrt(gradient.dot(gradient)) <= eps
        )
        trial.derived[key] = whole.first(next(met, len(whole)))
    path: Path = trial.derived[key]
    return path


def whole_path(trial: Trial, rule: Rule | None = None) -> Path:
    """Every iterate, and last the answer if it is a new point."""
    key = ("whole path", rule := _rule(trial, rule))
    if key not in trial.derived:
        points, tried = (rule if callable(rule) else _READERS[rule])(trial)
        if trial.answered and np.ndim(trial.answer) == 1:
            points = moving([*points, trial.answer])
        problem = _as_seen(trial)
        rows = np.array(points).reshape(-1, problem.minimiser.size)
        tried = (tried + [np.empty(0)] * len(rows))[: max(len(rows) - 1, 0)]
        trial.derived[key] = Path(problem, rows, tried)
    path: Path = trial.derived[key]
    return path


def meets_eps(trial: Trial) -> bool:
    """Whether the run gets to a point within eps, whatever it then returns."""
    path = path_of(trial)
    return bool(len(path.points) and path.ends_within(trial.eps))


def call_at(trial: Trial, point: Numeric) -> tuple[int, ...]:
    """The index of the first call at this point; empty if there is none, as for an answer."""
    index = None if np.isnan(point).any() else _first_calls(trial).get(_key(point))
    return () if index is None else (index,)


@per_trial
def _first_calls(trial: Trial) -> dict[bytes, int]:
    return {_key(call.point): k for k, call in reversed(list(enumerate(trial.log.calls)))}


def _key(point: Numeric) -> bytes:
    """Adding 0 makes one point of 0 and −0."""
    return np.add(point, 0.0).tobytes()


def _rule(trial: Trial, rule: Rule | None) -> Rule:
    usual = Iterates.JACOBIANS if "jac" in trial.log.oracles else Iterates.GRADIENTS
    return rule or trial.theory.iterates or usual


def _as_seen(trial: Trial) -> Smooth:
    """With the student's own gradient, where that was found by differences."""
    problem: Smooth = trial.case.problem
    if "grad" not in trial.log.oracles or not (own := own_derivatives(trial)):
        return problem
    return replace(problem, grad=lambda x: own.get(x.tobytes(), problem.grad(x)))


def leapt(trial: Trial, rule: Rule | None = None) -> bool:
    """Gave an answer other than the start, with no step in the log that leads to it. One
    that has run away is the end of a divergence."""
    stayed = np.array_equal(trial.answer, trial.case.arguments.get("x0", ()))
    finite = trial.answered and bool(np.all(np.abs(trial.answer) < FARTHEST))
    return finite and not stayed and not len(path_of(trial, rule))


def _at_calls_to(oracle: str) -> Reader:
    return lambda trial: (moving(list(plain_log(trial).points(oracle))), [])


def between_hessians(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    plain = whole_path(trial, Iterates.GRADIENTS)
    searched = len(plain) > trial.case.arguments["s"] * len(trial.log.to("hess"))
    return list(whole_path(trial, Iterates.RAYS).points if searched else plain.points), []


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
