"""Newton's method: each step solves the system of the Hessian at its own iterate."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from reference.arrays import Matrix, Vector
from reference.text import say
from worker.checks.directions import require, require_calls
from worker.checks.iterates import FARTHEST, ROUNDING, SHORTEST_STEP, Path
from worker.checks.verdict import Verdict
from worker.trial import Trial

# Rounding can turn a move shorter than this off its line.
SHORTEST_DETOUR = 1e-9
# Runs are short, so three honest steps are most of one. With a definite Hessian all can be honest.
NEWTON_SHARE = 0.9


def directions(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if require_calls(verdict, trials, "hess"):
        require(
            verdict,
            trials,
            path=_iterates,
            expected=newton_steps,
            share=NEWTON_SHARE,
            name=say("the Newton direction"),
            advice=say("Ask for the Hessian at every iterate, and solve its system for the step."),
        )
    return verdict


def newton_steps(path: Path) -> Matrix:
    steps = np.full(path.steps.shape, np.nan)
    for k, (x, gradient) in enumerate(zip(path.points[:-1], path.gradients, strict=False)):
        with suppress(np.linalg.LinAlgError):
            steps[k] = np.linalg.solve(path.problem.hess(x), -gradient)
    return steps


def _iterates(trial: Trial) -> tuple[list[Vector], list[Vector]]:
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
