"""How the radius of a trust region follows the gain. Only the lengths of the steps show it."""

from collections.abc import Sequence
from itertools import pairwise

from reference.checks.descent.directions import CONFORMING
from reference.checks.places import Place, shown, told_apart
from reference.checks.second_order.trial_steps import (
    FEWEST_RUNS,
    GOOD_GAIN,
    PARTLY,
    SLIGHTLY,
    Breach,
    Steps,
    at_number,
    in_several_runs,
    not_shorter,
    retried,
    retry_detail,
)
from reference.checks.verdict import DEPARTS
from reference.evidence.iterates.reading import meets_eps
from reference.evidence.model_steps import Proposal, rounds_of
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
# The statement's range of the first radius. A solver may miss the boundary by a quarter, and one
# that stops where the model does takes short steps in some runs, though not in all.
FIRST_RADII = (0.1, 10.0)
LEAST_FIRST, MOST_FIRST = 0.6 * FIRST_RADII[0], 1.3 * FIRST_RADII[1]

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
        "After a trial step that raises f, your next one is no shorter. The method shrinks its "
        "region there, and keeps the next step inside it."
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
    steps = {trial: run[1:] for trial, run in streaks.items()}
    # What shows in one run only may not show at all on another seed.
    mark = PARTLY * (sum(map(bool, steps.values())) < FEWEST_RUNS)
    return Breach("radius-not-grown", text, steps, place, mark)


def starts_out_of_range(runs: Steps) -> Breach | None:
    firsts = {trial: run[0] for trial, run in runs.items() if run}
    off = {trial: [p] for trial, p in firsts.items() if p.length > MOST_FIRST}
    if all(p.length < LEAST_FIRST for p in firsts.values()):
        off = {trial: [p] for trial, p in firsts.items() if _stops_short(p)}
    return _first_steps(off) if off else None


def starts_with_nothing(trials: Sequence[Trial]) -> Breach | None:
    """Explains the runs that fail after a first step too short for the other rules to read."""
    firsts = {t: each.tried[0] for t in trials if not meets_eps(t) for each in rounds_of(t)[:1]}
    off = {t: [p] for t, p in firsts.items() if p.times and not p.telling}
    return _first_steps(off)._replace(mark=1.0) if off else None


def _first_steps(off: Steps) -> Breach:
    def place(trial: Trial, tried: Proposal) -> Place:
        start, point = told_apart(tried.base, tried.point)
        detail = say(
            "from {start} your code tries {point}, which is {length} away.",
            start=start,
            point=point,
            length=shown(tried.length, 3),
        )
        due = min(max(tried.length, FIRST_RADII[0]), FIRST_RADII[1])
        return at_number(trial, tried, detail, _LENGTH, tried.length, due)

    text = say(
        "Your first trial step fits no radius between {least} and {most}: either the first radius "
        "is outside that range, or the step misses the boundary.",
        least=FIRST_RADII[0],
        most=FIRST_RADII[1],
    )
    return Breach(DEPARTS, text, off, place, SLIGHTLY)


def _stops_short(tried: Proposal) -> bool:
    """The step ends before half of the way to the model's minimum along it."""
    p, model = tried.step, tried.model
    return bool(2 * p @ model.matrix @ p < -model.gradient @ p)


def _held_back(run: list[Proposal]) -> list[Proposal]:
    """The first long streak of good steps that stop short and get no longer."""
    streak = run[:1]
    for a, b in pairwise(run):
        growth = b.length / a.length - 1
        held = abs(growth) < SAME_LENGTH or (b.length < SHRUNK * a.length and _stops_short(b))
        good = a.taken and a.gain > GOOD_GAIN * a.model.promised(a.step) > 0
        streak = [*streak, b] if held and good and a.length < WIDE else [b]
        if len(streak) > STUCK_STEPS or (
            len(streak) > 3 and streak[0].length > DWINDLED * b.length
        ):
            return streak
    return []
