"""The rate of L-BFGS, which the theory gives only for exact searches on a quadratic."""

from collections.abc import Sequence

from reference.checks.descent import rate
from reference.checks.verdict import Verdict
from reference.evidence.trial import Trial

# Over that of conjugate gradients: γ = 1 with backtracking adds 0.13, and steepest descent 0.25.
SLACK = 0.2
# A run that is only just slow still loses a point.
JUST_SLOW = 0.95


def linear(trials: Sequence[Trial]) -> Verdict:
    """A spoilt direction makes the rate vary from seed to seed, so the mark falls gently: to 0
    where the error no longer shrinks."""
    strict = rate.linear(trials, slack=SLACK)
    verdict = Verdict(figures=strict.figures, readings=strict.readings)
    for note in strict.notes:
        (figure,) = strict.figures
        room = max(1 - (figure.theory or 0) - SLACK, 1 - JUST_SLOW)
        mark = min((1 - figure.measured) / room, JUST_SLOW)
        verdict.fault(note.trials, mark, note.code, note.text, note.place)
    return verdict
