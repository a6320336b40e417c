"""Where a search for one step makes its calls, and how many."""

from collections.abc import Sequence

import numpy as np

from reference.checks.interval.cost import FREE_REPEATS
from reference.checks.scales import WASTEFUL, by_excess
from reference.checks.verdict import Verdict
from reference.evidence.ray_trials import steps_of
from reference.evidence.trial import Trial
from reference.text import say

# Short searches hide a habit of recomputing, so one seen in this share of the cases counts in all.
HABIT = 1 / 3


def on_the_ray(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    for trial in trials:
        if astray := sum(not step.alpha >= 0 for step in steps_of(trial)[:20]):
            text = say(
                "{count} of your first calls were not at x + α·d with α ≥ 0. Look at the sign of "
                "the step, at the direction, and at whether x is changed between trials.",
                count=astray,
            )
            verdict.fault(trial, 0.0, "off-the-ray", text)
    return verdict


def calls(trials: Sequence[Trial], *, most: int = 0, beyond_reference: int = 0) -> Verdict:
    """Allows `most` trial steps, or the reference's and `beyond_reference` more."""
    verdict = Verdict()
    counts = {trial: _trial_points(trial) for trial in trials}
    for trial, count in counts.items():
        allowed = most or _trial_points(trial.baseline) + beyond_reference
        if count > allowed:
            text = say(
                "{count} trial steps where at most {allowed} are needed. Look at how fast the "
                "step changes, and stop at the first one that passes.",
                count=count,
                allowed=allowed,
            )
            verdict.fault(trial, by_excess(count, allowed), "too-many-evaluations", text)
    repeats = [_repeats(trial) for trial in trials]
    if sum(count > FREE_REPEATS for count in repeats) >= HABIT * len(trials):
        text = say(
            "{repeats} of {calls} calls asked again for a value or gradient already computed. "
            "Keep f and the slope at x, and evaluate each trial step once.",
            repeats=sum(repeats),
            calls=sum(len(trial.log) for trial in trials),
        )
        verdict.fault(trials, WASTEFUL, "repeated-evaluations", text)
    reference = (_trial_points(trial.baseline) for trial in trials)
    verdict.measure("trials", say("Trial steps"), counts, reference=reference)
    return verdict


def _trial_points(trial: Trial) -> int:
    points = {np.asarray(call.point).tobytes() for call in trial.log.calls}
    return len(points - {trial.case.problem.x.tobytes()})


def _repeats(trial: Trial) -> int:
    distinct = {(call.oracle, np.asarray(call.point).tobytes()) for call in trial.log.calls}
    return len(trial.log) - len(distinct)
