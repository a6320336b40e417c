"""Iterates of a method that steps along the solution of its model's system."""

from contextlib import suppress

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.models import model_at, oracles_of
from reference.evidence.iterates.moves import DERIVATIVES, Walk, moves
from reference.evidence.iterates.path import ROUNDING, Path
from reference.evidence.stray_calls import without_a_gradient
from reference.evidence.trial import Trial

# Rounding can turn a move shorter than this off its line.
SHORTEST_DETOUR = 1e-9
# The sine between one system's solutions by two solvers is under 1e-9.
PARALLEL = 1e-6


def newton_iterates(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    """The points at which the calls leave the line that they were searching. Also those without a
    Hessian or a Jacobian, or a whole run of another method would count as one stray step."""
    if without_a_gradient(trial):
        # Code that knows the gradient of x0 alone has not seen any other point meet eps.
        return [trial.case.arguments["x0"]], []
    return moves(trial, _searches_on), []


def _searches_on(walk: Walk, point: Vector, following: Vector) -> bool:
    trial, base, oracles = walk.trial, walk.points[-1], walk.oracles_at(point)
    value, matrix = oracles_of(trial)
    if matrix == "hess" and not oracles & DERIVATIVES:
        return True
    on_line = _on_line(following, base, point - base)
    if matrix in oracles:
        if not on_line or (matrix == "hess" and value not in oracles):
            return False
        # On a quadratic all of Newton's iterates lie on one line.
        own = model_at(trial, point).newton
        return matrix in walk.probing or not _parallel(following, point, own)
    if on_line or np.linalg.norm(point - base) <= SHORTEST_DETOUR:
        return True
    if "grad" in oracles:
        return False
    return not _parallel(following, point, model_at(trial, point, walk.last_modelled()).newton)


def _on_line(x: Vector, base: Vector, line: Vector, slack: float = 0.0) -> bool:
    """To rounding: steps after a Newton step are far shorter than it, and would hide in a cone."""
    multiple = (x - base) @ line / (line @ line)
    noise = ROUNDING * (1 + np.abs(base).max() + np.abs(x).max()) * (1 + abs(multiple))
    return bool(np.abs(x - base - multiple * line).max() <= noise + slack)


def _parallel(x: Vector, base: Vector, line: Vector) -> bool:
    return _on_line(x, base, line, PARALLEL * float(np.linalg.norm(x - base)))


def newton_steps(path: Path) -> Matrix:
    steps = np.full(path.steps.shape, np.nan)
    for k, (x, gradient) in enumerate(zip(path.points[:-1], path.gradients, strict=False)):
        with suppress(np.linalg.LinAlgError):
            steps[k] = np.linalg.solve(path.problem.hess(x), -gradient)
    return steps
