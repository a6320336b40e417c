"""How the radius of a trust region follows the gain. Only the lengths of the steps show it."""

from itertools import pairwise

from reference.checks.descent.directions import CONFORMING
from reference.checks.places import Place, shown
from reference.checks.second_order.trial_steps import (
    GOOD_GAIN,
    Breach,
    Steps,
    at_number,
    in_several_runs,
    not_shorter,
    retried,
    retry_detail,
)
from reference.evidence.model_steps import Proposal
from reference.evidence.trial import Trial
from reference.text import say

# This many good steps that get no longer, under WIDE, show a radius that cannot grow. The
# statement allows no cap below 100.
STUCK_STEPS = 10
WIDE = 50.0
# Lengths within this share are equal: a solver may stop just short of the boundary.
SAME_LENGTH = 0.01
# A radius is cut to a half or less. Steps that stop short for another reason shrink more slowly.
SHRUNK = 0.55
# Good steps that shrink by this factor need not be counted to the end, which rounding would hide.
DWINDLED = 100.0

_LENGTH = say("Length of the trial step")


def is_not_shrunk(runs: Steps) -> Breach | None:
    def place(trial: Trial, tried: Proposal) -> Place:
        failed = off[trial][0][0] if off[trial] else tried
        detail = not_shorter(failed, tried) if off[trial] else retry_detail(tried)
        return at_number(trial, tried, detail, _LENGTH, tried.length, failed.length / 4)

    failures = {t: [(a, b) for a, b in pairwise(run) if a.failed] for t, run in runs.items()}
    off = {t: [(a, b) for a, b in each if not b.length < a.length] for t, each in failures.items()}
    stuck = {trial: retried(trial) for trial in runs}
    usual = sum(map(len, off.values())) > (1 - CONFORMING) * sum(map(len, failures.values()))
    if not (usual or in_several_runs(stuck)):
        return None
    steps = {trial: [b for _, b in off[trial]] or stuck[trial] for trial in runs}
    text = say(
        "After a trial step that raises f, your next one is no shorter: either the radius does not "
        "shrink, or the step does not keep within it."
    )
    return Breach("radius-not-shrunk", text, steps, place)


def is_not_grown(runs: Steps) -> Breach:
    def place(trial: Trial, tried: Proposal) -> Place:
        first = streaks[trial][0]
        detail = say(
            "a step of length {before} gains {ratio} of what the model promised, and the next one "
            "is {after} long.",
            before=shown(first.length),
            ratio=first.gain / first.model.promised(first.step),
            after=shown(tried.length),
        )
        return at_number(trial, tried, detail, _LENGTH, tried.length, 2 * first.length)

    streaks = {trial: _held_back(list(run)) for trial, run in runs.items()}
    text = say(
        "The model predicts step after step well, yet your steps get no longer: either the radius "
        "does not grow, or the steps stop short of it."
    )
    return Breach("radius-not-grown", text, {t: run[1:] for t, run in streaks.items()}, place)


def _held_back(run: list[Proposal]) -> list[Proposal]:
    """The first long streak of good steps that stop short and get no longer."""
    streak = run[:1]
    for a, b in pairwise(run):
        growth = b.length / a.length - 1
        # Such a step ends before half of the way to the model's minimum along it.
        cut = 2 * b.step @ b.model.matrix @ b.step < -b.model.gradient @ b.step
        held = abs(growth) < SAME_LENGTH or (b.length < SHRUNK * a.length and cut)
        good = a.taken and a.gain > GOOD_GAIN * a.model.promised(a.step) > 0
        streak = [*streak, b] if held and good and a.length < WIDE else [b]
        if len(streak) > STUCK_STEPS or (
            len(streak) > 3 and streak[0].length > DWINDLED * b.length
        ):
            return streak
    return []
