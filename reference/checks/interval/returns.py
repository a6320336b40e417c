"""Which point of its last interval a search returns, where any of them is within eps."""

from collections.abc import Sequence

from reference.checks.interval.showing import at_end, interval
from reference.checks.places import Place, first_place, told_apart
from reference.checks.scales import WASTEFUL
from reference.checks.verdict import Verdict
from reference.evidence.interval.backing import shortfall
from reference.evidence.interval.fibonacci import plan_of
from reference.evidence.interval.probes import Probe, all_probes, call_of, misses, new_probes
from reference.evidence.interval.reading import own_search
from reference.evidence.trial import Trial
from reference.text import say

# A slip in one of two branches shows in about half of the runs.
FEWEST_RUNS = 3
# Code that always returns its left or its newest point has the better one in some of so many runs.
ENOUGH_RUNS = 8
# As a share of the last interval. Mirrored points drift by a quarter of this.
SAME_PLACE = 0.02


def one_choice(trials: Sequence[Trial]) -> Verdict:
    """Always an end of the interval is a choice too. The best point in some runs and an old end
    in others is a slip in one branch, and always the worse of the last pair a reversed test."""
    verdict = Verdict()
    chosen = {trial: probe for trial in trials if (probe := _returned(trial))}
    best = [trial for trial, probe in chosen.items() if _is_inner_best(trial, probe)]
    worse = [trial for trial, probe in chosen.items() if probe.value > _lowest(trial).value]
    reversed_test = len(worse) >= ENOUGH_RUNS and all(map(_lost_last, trials))
    mixed = min(len(best), len(worse)) >= FEWEST_RUNS
    if not (reversed_test or mixed) or _some_miss(trials):
        return verdict

    def place(trial: Trial) -> Place:
        answer, lowest = told_apart(trial.answer, _lowest(trial).x)
        detail = say(
            "your code returns {answer}, and has found a lower value at {lowest} since.",
            answer=answer,
            lowest=lowest,
        )
        return at_end(trial, detail)

    old = [trial for trial in worse if _is_old(trial, chosen[trial])]
    if reversed_test:
        text = say("In every case you return the point that loses your last comparison.")
        verdict.fault(trials, WASTEFUL, "wrong-return", text, first_place(worse, _beside_winner))
    elif min(len(old), sum(_won_last(trial, chosen[trial]) for trial in best)) >= FEWEST_RUNS:
        text = say(
            "In some cases you return the best point, and in others a point that an earlier "
            "comparison has ruled out."
        )
        verdict.fault(trials, WASTEFUL, "wrong-return", text, first_place(old, place))
    return verdict


def midpoint(trials: Sequence[Trial]) -> Verdict:
    """Fibonacci search prescribes its answer, which spare steps keep the accuracy from showing."""
    verdict = Verdict()
    off = list(filter(_leaves_the_midpoint, trials))
    if len(off) < FEWEST_RUNS or _some_miss(trials):
        return verdict

    def place(trial: Trial) -> Place:
        part = plan_of(trial)[0].last
        answer, middle = told_apart(trial.answer, part.middle)
        detail = say(
            "your calls leave the interval {interval}, with the best point {middle} in its middle, "
            "and your code returns {answer}.",
            interval=interval(part),
            middle=middle,
            answer=answer,
        )
        return at_end(trial, detail)

    text = say(
        "Your search comes to k = 2, where the answer is the midpoint, and returns a point to one "
        "side of it that no call speaks for."
    )
    verdict.fault(off, WASTEFUL, "wrong-return", text, first_place(off, place))
    return verdict


def _leaves_the_midpoint(trial: Trial) -> bool:
    """For an end, or for the middle of a half, as after comparing the midpoint with itself. A call
    away from the midpoint, at δ or at an end, frees the answer."""
    replay, n = plan_of(trial)
    if not (n and trial.answered and replay.stages) or replay.next_places:
        return False
    part, last = replay.last, replay.stages[-1]
    # The walk can take a call at δ for the kept point, placed anew.
    near = [p for p in new_probes(trial) if abs(p.x - part.middle) < part.length / 4]
    if len(near) > 1 or replay.probes[replay.end :] or len({p.value for p in last.points}) == 1:
        return False
    later = all_probes(trial)[max(call_of(trial, probe) for probe in last.points) + 1 :]
    reach = SAME_PLACE * part.length
    if any(abs(probe.x - part.middle) > reach for probe in later):
        return False
    # Code may stop before its last comparison, and return the middle of the interval before.
    sides = (part.low + share * part.length for share in (0, 0.25, 0.75, 1))
    return any(abs(trial.answer - x) <= reach < abs(x - last.part.middle) for x in sides)


def _some_miss(trials: Sequence[Trial]) -> bool:
    """Accuracy then has the finding."""
    return any(misses(trial) or shortfall(trial) for trial in trials)


def _lost_last(trial: Trial) -> bool:
    """Or drew it."""
    if not (search := own_search(trial)) or not search.stages:
        return False
    points = search.stages[-1].points
    highest = max(probe.value for probe in points)
    return any(probe.x == trial.answer and probe.value == highest for probe in points)


def _beside_winner(trial: Trial) -> Place | None:
    if not (own := _returned(trial)):
        return None
    answer, lowest = told_apart(own.x, _lowest(trial).x)
    more, less = told_apart(own.value, _lowest(trial).value)
    detail = say(
        "your code returns {answer}, where f is {more}. At {lowest} it is {less}.",
        answer=answer,
        more=more,
        lowest=lowest,
        less=less,
    )
    return at_end(trial, detail)


def _returned(trial: Trial) -> Probe | None:
    """None for a point that is asked for again: code may end by comparing a few of its choice."""
    asked = [probe for probe in all_probes(trial) if probe.x == trial.answer]
    return asked[0] if len(asked) == 1 and asked[0] in new_probes(trial) else None


def _lowest(trial: Trial) -> Probe:
    return min(new_probes(trial), key=lambda probe: probe.value)


def _is_inner_best(trial: Trial, probe: Probe) -> bool:
    """Where the minimiser is an end, the better end of any interval is the best point."""
    xs = [each.x for each in new_probes(trial)]
    return probe == _lowest(trial) and min(xs) < probe.x < max(xs)


def _won_last(trial: Trial, probe: Probe) -> bool:
    """Code may also end by comparing the ends with a new midpoint."""
    search = own_search(trial)
    return bool(search and search.stages and probe in search.stages[-1].found)


def _is_old(trial: Trial, probe: Probe) -> bool:
    if not (search := own_search(trial)) or not search.stages:
        return False
    last, order = search.stages[-1], new_probes(trial).index
    return probe.x in last.part[:2] and order(probe) < order(_lowest(trial))
