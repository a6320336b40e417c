"""Iterates of a method that asks for the Hessian."""

from contextlib import suppress

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import plain_log
from reference.evidence.iterates.path import FARTHEST, ROUNDING, SHORTEST_STEP, Path, moving
from reference.evidence.trial import Trial

# Rounding can turn a move shorter than this off its line.
SHORTEST_DETOUR = 1e-9


def newton_iterates(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    """The points given to `hess`, and those given to `grad` off the line searched from the latest
    one. Without the latter, a whole run of another method would count as one stray step."""
    points: list[Vector] = []
    base = line = None
    for call, x in zip(
        plain_log(trial).to("grad", "hess"), plain_log(trial).points("grad", "hess"), strict=True
    ):
        if not np.abs(x).max() < FARTHEST:
            break
        if call.oracle == "hess":
            base, line = x, None
        elif base is not None:
            if np.linalg.norm(x - base) <= SHORTEST_DETOUR:
                continue
            line = x - base if line is None else line
            if _on_line(x, base, line):
                continue
        if not points or np.abs(x - points[-1]).max() > SHORTEST_STEP:
            points.append(x)
    return moving(points), []


def _on_line(x: Vector, base: Vector, line: Vector) -> bool:
    """To rounding: steps after a Newton step are far shorter than it, and would hide in a cone."""
    multiple = (x - base) @ line / (line @ line)
    noise = ROUNDING * (1 + np.abs(base).max() + np.abs(x).max()) * (1 + abs(multiple))
    return bool(np.abs(x - base - multiple * line).max() <= noise)


def newton_steps(path: Path) -> Matrix:
    steps = np.full(path.steps.shape, np.nan)
    for k, (x, gradient) in enumerate(zip(path.points[:-1], path.gradients, strict=False)):
        with suppress(np.linalg.LinAlgError):
            steps[k] = np.linalg.solve(path.problem.hess(x), -gradient)
    return steps
