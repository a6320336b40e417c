"""Newton's method: each step solves the system of the Hessian at its own iterate."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from reference.arrays import Matrix
from reference.text import say
from worker.checks.directions import require, require_calls
from worker.checks.iterates import Path
from worker.checks.verdict import Verdict
from worker.trial import Trial


def directions(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if require_calls(verdict, trials, "hess"):
        require(
            verdict,
            trials,
            path="hessians",
            expected=newton_steps,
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
