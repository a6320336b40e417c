"""Slips of dichotomy that have names: a bad δ, a cut at the wrong probe, a search for a root."""

from collections.abc import Sequence
from itertools import pairwise

from reference.checks.course import Course
from reference.checks.interval.showing import at_probe, interval, wrong_part
from reference.checks.places import Place, shown, told_apart
from reference.checks.verdict import Rank
from reference.evidence.interval.probes import all_probes, misses, new_probes, rounding
from reference.evidence.interval.replays import LAST_STEPS, replay_of
from reference.evidence.interval.walk import Part, Stage
from reference.evidence.trial import Trial
from reference.problems.unimodal import CLOSEST_PROBES
from reference.text import say

# Rounding has ended a loop on the length by then, if it ever does: a longer run ends by a count.
MOST_HALVINGS = 64
# As a share of the gap. The possible cuts put the next pair a quarter of it apart.
EXACT_CUT = 1e-3


def _gap(stage: Stage) -> float:
    left, right = stage.points
    return right.x - left.x


def ends_by_count(trials: Sequence[Trial]) -> bool:
    return any(trial.answered and len(trial.log) > 2 * MOST_HALVINGS for trial in trials)


def too_wide(trial: Trial, *, counted: bool) -> Course | None:
    """Probes just eps apart stand in the way only of a loop that waits for that length."""
    problem, eps = trial.case.problem, trial.eps
    inner = [probe for probe in all_probes(trial) if probe.x not in (problem.a, problem.b)]
    pairs = list(zip(inner[::2], inner[1::2], strict=False))
    gaps = [abs(p.x - q.x) for p, q in pairs[:MOST_HALVINGS]]
    if len(gaps) < LAST_STEPS or max(gaps[:-1]) - min(gaps[:-1]) > rounding(trial):
        return None
    (p, q), gap = pairs[0], gaps[0]
    marks = (p.x + q.x, 2 * p.x, 2 * q.x)
    centred = any(abs(mark - problem.a - problem.b) <= rounding(trial) for mark in marks)
    # The midpoints have come to rest, as they do once the interval is as short as the gap.
    shifts = [abs(after[0].x - before[0].x) for before, after in pairwise(pairs[:MOST_HALVINGS])]
    halving = all(
        abs(2 * after - before) <= 1e-3 * before for before, after in pairwise(shifts[:3])
    )
    stuck = shifts[0] > 0 and shifts[-1] < 1e-3 * gap
    if not (centred and halving and gap >= (1.001 if counted else 0.999) * eps):
        return None
    blocked = stuck or (trial.answered and misses(trial) and shifts[-1] < gap)
    # Under twice eps, a search that stops at that length still gets there.
    if not (blocked or gap >= 1.999 * eps):
        return None
    first, second = told_apart(p.x, q.x)
    if not any(shifts):
        # Any gap stays the same while the interval does.
        text = say("Your search asks for its first two probes again and again.")
        detail = say(
            "after comparing f at {first} and {second} the method has a shorter interval, and new "
            "probes.",
            first=first,
            second=second,
        )
        return Course("stalls", text, at_probe(trial, q, detail), Rank.CAUSE)
    text = say(
        "Your two probes stay {times} times eps apart, so the interval can never get shorter "
        "than that.",
        times=gap / eps,
    )
    detail = say(
        "the probes are {first} and {second}, and eps is {eps}.",
        first=first,
        second=second,
        eps=shown(eps),
    )
    return Course("probe-gap", text, at_probe(trial, q, detail), Rank.CAUSE)


def too_close(trial: Trial) -> Course | None:
    if not misses(trial):
        return None
    if place := _one_point(trial):
        text = say("Your two probes are one and the same point, so their values decide nothing.")
        return Course("probe-gap", text, place, Rank.CAUSE)
    if not (place := _blurred(trial)):
        return None
    text = say("Your two probes are so close that their values do not tell which half to keep.")
    return Course("probe-gap", text, place, Rank.CAUSE)


def _one_point(trial: Trial) -> Place | None:
    problem, probes = trial.case.problem, all_probes(trial)[: 2 * LAST_STEPS]
    pairs = list(zip(probes[::2], probes[1::2], strict=False))
    if len(pairs) < LAST_STEPS or any(abs(p.x - q.x) > rounding(trial) for p, q in pairs):
        return None
    if abs(probes[0].x - (problem.a + problem.b) / 2) > 0.11 * (problem.b - problem.a):
        return None
    detail = say("both probes fall on {point}.", point=shown(probes[0].x))
    return Place(trial, 1, detail, (0, 1))


def _blurred(trial: Trial) -> Place | None:
    """A comparison of very close probes that keeps the half without the minimiser."""
    replay, minimiser = replay_of(trial, "two-probes"), trial.case.problem.minimiser
    for stage, after in pairwise(replay.stages):
        if after.part.distance(minimiser) > 0:
            left, right = stage.points
            by_values = after.around is not None and after.around.value == stage.best.value
            if _gap(stage) >= CLOSEST_PROBES or not by_values:
                return None
            detail = say(
                "on {interval} the probes are {gap} apart, and their values differ by {rise}.",
                interval=interval(stage.part),
                gap=shown(_gap(stage), 3),
                rise=shown(abs(right.value - left.value), 3),
            )
            return at_probe(trial, replay.probes[stage.end - 1], detail)
    return None


def wrong_cut(trial: Trial) -> Course | None:
    """Told by where the next pair lies. Probes that are closer than eps may stand for the slope
    at the midpoint, and the cut may then be there."""
    replay = replay_of(trial, "two-probes")
    for stage, after in pairwise(replay.stages[: replay.steps]):
        best, gap = stage.best, _gap(stage)
        middle, close = sum(p.x for p in stage.points) / 2, EXACT_CUT * gap
        if not abs(middle - stage.part.middle) < close:
            # The cuts that follow cannot be read to within the gap.
            return None
        exact = all(abs(probe.x - x) < close for probe, x in after.found.items())
        decided = len({probe.value for probe in stage.points}) == 2 and after.around == best
        if not (exact and decided and close > rounding(trial)):
            continue
        if best.x in after.part[:2]:
            text = say(
                "After a comparison your interval ends at the better probe, and the minimiser can "
                "lie just behind it."
            )
        elif middle in after.part[:2] and gap > 1.001 * trial.eps:
            text = say(
                "After a comparison your interval ends halfway between the probes, and the "
                "minimiser can lie in the part that you drop."
            )
        else:
            continue
        due: Part = replay.form.parts(stage, best)[0]
        return Course("wrong-cut", text, wrong_part(trial, replay, stage, after, due), Rank.CAUSE)
    return None


def root_finding(trial: Trial) -> Course | None:
    """An end is asked for, and then one midpoint a step, whose sign decides the way."""
    problem, probes = trial.case.problem, new_probes(trial)
    inner = [probe for probe in probes if problem.a < probe.x < problem.b][:10]
    moves = [after.x - before.x for before, after in pairwise(inner)]
    halving = all(abs(2 * abs(b) - abs(a)) <= 1e-6 * abs(a) for a, b in pairwise(moves))
    ways = {(move > 0) == (probe.value > 0) for probe, move in zip(inner, moves, strict=False)}
    at_an_end = any(probe.x in (problem.a, problem.b) for probe in probes[:3])
    if len(moves) <= LAST_STEPS or not (halving and len(ways) == 1 and at_an_end):
        return None
    text = say(
        "Your calls halve the interval with one point a step, as in a search for a root. One "
        "value cannot tell on which side a minimum lies."
    )
    first, second = told_apart(inner[0].x, inner[1].x)
    detail = say(
        "your code goes from {first} to {second}, with no new point between the two calls.",
        first=first,
        second=second,
    )
    return Course("root-finding", text, at_probe(trial, inner[1], detail), Rank.CAUSE)
