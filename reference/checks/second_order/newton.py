"""Newton's method: each step solves the system of the Hessian at its own iterate."""

from collections.abc import Sequence

from reference.checks.descent.directions import require, require_calls
from reference.checks.verdict import Verdict
from reference.evidence.iterates.hessians import newton_iterates, newton_steps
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
