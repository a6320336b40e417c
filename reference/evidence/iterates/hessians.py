"""Iterates of a method that asks for the Hessian."""

import numpy as np

from reference.arrays import Vector
from reference.evidence.iterates.path import FARTHEST, ROUNDING, SHORTEST_STEP
from reference.evidence.trial import Trial

# Rounding can turn a move shorter than this off its line.
SHORTEST_DETOUR = 1e-9


def newton_iterates(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    """The points given to `hess`, and those given to `grad` off the line searched from the latest
    one. Without the latter, a whole run of another method would count as one stray step."""
    points: list[Vector] = []
    base = line = None
    for call, x in zip(trial.log.to("grad", "hess"), trial.log.points("grad", "hess"), strict=True):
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
    return points, []


def _on_line(x: Vector, base: Vector, line: Vector) -> bool:
    """To rounding: steps after a Newton step are far shorter than it, and would hide in a cone."""
    multiple = (x - base) @ line / (line @ line)
    noise = ROUNDING * (1 + np.abs(base).max() + np.abs(x).max()) * (1 + abs(multiple))
    return bool(np.abs(x - base - multiple * line).max() <= noise)
