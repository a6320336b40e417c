"""How fast a random descent shrinks its offsets, where they lie on a sphere and so show it."""

from collections.abc import Mapping, Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.places import Place, first_place
from reference.checks.stochastic.chance import BARELY_PROVEN
from reference.checks.stochastic.walk_places import at_proposal
from reference.checks.verdict import Verdict
from reference.evidence.stochastic.proposals import proposals_of
from reference.evidence.trial import Trial
from reference.text import say

FAILURES_TO_SHRINK = 10
# In radii. Shorter offsets have lost their length to rounding, or their centre to a tie of values.
SHARP_ABOVE = 1e-4
# Of the factor that is allowed. It leaves room for a count of failures that is off by one.
MARGIN = 0.9


def judge_shrinking(
    verdict: Verdict, trials: Sequence[Trial], lengths: Mapping[Trial, Vector]
) -> None:
    """`lengths` are in radii. Those of any other law than a sphere's also grow at times."""
    if any(np.any(np.diff(each) > SHARP_ABOVE) for each in lengths.values()):
        return
    if place := first_place(lengths, lambda trial: _too_fast(trial, lengths[trial])):
        text = say("Your offsets shrink faster than by half for each ten failures in a row.")
        verdict.fault(trials, BARELY_PROVEN, "proposal-size", text, place)


def _too_fast(trial: Trial, lengths: Vector) -> Place | None:
    """Gentler shrinking may come after fewer failures."""
    failures = 0
    for k, lower in enumerate(proposals_of(trial).records()[:-1].tolist()):
        if lengths[k + 1] < SHARP_ABOVE:
            break
        factor, failures = float(lengths[k + 1] / lengths[k]), failures + (not lower)
        halvings = failures // FAILURES_TO_SHRINK or failures / FAILURES_TO_SHRINK
        if factor < MARGIN * 0.5**halvings:
            detail = say(
                "your offset is {factor} times as long as the one before, after {count} failures.",
                factor=factor,
                count=failures,
            )
            return at_proposal(trial, k + 2, detail)
        if lower or factor < 1 - SHARP_ABOVE:
            failures = 0
    return None
