"""Newton's method: each step solves the system of the Hessian at its own iterate."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from reference.arrays import Matrix
from reference.checks.descent.directions import require, require_calls
from reference.checks.verdict import Verdict
from reference.evidence.iterates.hessians import newton_iterates
from reference.evidence.iterates.path import Path
from reference.evidence.trial import Trial
from reference.text import say

# Runs are short, so three honest steps are most of one. With a definite Hessian all can be honest.
NEWTON_SHARE = 0.9


def directions(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    if require_calls(verdict, trials, "hess"):
        require(
            verdict,
            trials,
            path=newton_iterates,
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
