"""How a run under constraints went wrong."""

from collections.abc import Sequence

from reference.checks.constrained import projected_course, stage_course
from reference.checks.verdict import Verdict
from reference.evidence.trial import Trial
from reference.methods.constraint_terms import Continuation


def diagnose(trials: Sequence[Trial]) -> Verdict:
    if "project" in trials[0].log.oracles:
        return projected_course.diagnose(trials)
    if isinstance(theory := trials[0].theory, Continuation):
        return stage_course.diagnose(trials, theory.terms)
    return Verdict()
