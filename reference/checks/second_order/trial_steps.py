"""Rules that hold for each trial step, and the first one that a run breaks. What a run does after
that may only be an effect."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.directions import CONFORMING
from reference.checks.places import Place, Row, first_place, rows_to, shown, told_apart
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Rank, Verdict
from reference.evidence.differences import plain_log
from reference.evidence.iterates.models import oracles_of
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.model_steps import SHORTEST, Proposal, Round, rounds_of
from reference.evidence.stray_calls import RETRIES
from reference.evidence.trial import Trial
from reference.text import Text, say

# A run that is mostly the method keeps this much of its mark.
PARTLY = 0.5
# No honest example breaks a rule in any run. One run is still left to chance.
FEWEST_RUNS = 2
# Every rule in use takes a step, and widens the region, at a gain ratio above this.
GOOD_GAIN = 0.9
# The highest gain ratio that the statements let a method ask for.
ENOUGH_GAIN = 0.25
# A constant outside the statement's range costs the least that a fault can.
SLIGHTLY = 0.7

REFUSED, UNTRIED = "good-step-refused", "untried-point"

Steps = Mapping[Trial, Sequence[Proposal]]


class Breach(NamedTuple):
    code: str
    text: Text
    steps: Steps
    """Those that break the rule, in order."""
    place: Callable[[Trial, Proposal], Place]
    mark: float = 0.0

    @property
    def first(self) -> dict[Trial, Proposal]:
        return {trial: each[0] for trial, each in self.steps.items() if each}

    def charge(self, verdict: Verdict, trials: Iterable[Trial]) -> None:
        """The fault is in the code, also in the cases that never brought it out."""
        first = self.first
        where = first_place(first, lambda trial: self.place(trial, first[trial]))
        verdict.fault(trials, self.mark, self.code, self.text, where, Rank.CAUSE)


def charge_first(verdict: Verdict, trials: Sequence[Trial], *found: Breach | None) -> None:
    """The breach that comes first in most runs; of two at one step, the one listed first."""
    if not (breaches := [each for each in found if each and each.first]):
        return
    firsts, votes = [each.first for each in breaches], Counter[int]()
    for trial in trials:
        if times := [(each[trial].call, k) for k, each in enumerate(firsts) if trial in each]:
            votes[min(times)[1]] += 1
    main = breaches[max(sorted(votes), key=votes.__getitem__)]
    # After a move that the log does not show, steps are measured from the wrong point.
    if main.code not in (REFUSED, UNTRIED):
        main = next((each for each in breaches if each.code == WRONG_METHOD), main)
    main._replace(mark=min(each.mark for each in breaches)).charge(verdict, trials)


def in_several_runs(steps: Steps) -> bool:
    """Or in one that gave no answer, after which the other cases may not have been run."""
    found = [trial for trial, each in steps.items() if each]
    return len(found) >= FEWEST_RUNS or not all(trial.answered for trial in found)


def at_point(trial: Trial, tried: Proposal, detail: Text, due: Vector) -> Place:
    """The run's iterates, and last this trial point beside the method's."""
    before = list(path_of(trial).points[1 : tried.number])
    rows = rows_to(tried.number, [*before, tried.point], [*before, due])
    return Place(trial, tried.number, detail, call_at(trial, tried.point), say("Point"), rows)


def at_number(
    trial: Trial, tried: Proposal, detail: Text, quantity: Text, own: float, due: float
) -> Place:
    rows = (Row(tried.number, (float(own),), (float(due),)),)
    return Place(trial, tried.number, detail, call_at(trial, tried.point), quantity, rows)


def retried(trial: Trial) -> list[Proposal]:
    """The failed trial step that a run repeats to its end, if there is one."""
    last = rounds_of(trial)[-1:]
    tried = [each.tried[-1] for each in last if each.taken is None]
    return [p for p in tried if p.failed and p.telling and p.times >= RETRIES]


def retry_detail(tried: Proposal) -> Text:
    low, high = told_apart(tried.model.value, tried.value)
    return say(
        "the trial point {point} takes f from {low} up to {high}, and your code tries that same "
        "point {count} times.",
        point=shown(tried.point),
        low=low,
        high=high,
        count=tried.times,
    )


def not_shorter(failed: Proposal, following: Proposal) -> Text:
    low, high = told_apart(failed.model.value, failed.value)
    return say(
        "a trial step of length {before} takes f from {low} up to {high}, and the next one is "
        "{after} long.",
        before=shown(failed.length),
        low=low,
        high=high,
        after=shown(following.length),
    )


def starts_uphill(runs: Steps) -> Breach | None:
    def place(trial: Trial, tried: Proposal) -> Place:
        start, point = told_apart(tried.base, tried.point)
        detail = say(
            "from {start} your code tries {point}. The slope of f in that direction is {slope}, "
            "and the method's steps go down.",
            start=start,
            point=point,
            slope=shown(tried.model.gradient @ tried.step / tried.length, 3),
        )
        return at_point(trial, tried, detail, tried.base + tried.model.cauchy(tried.length))

    rising = {
        trial: [p for p in run[:1] if p.model.gradient @ p.step > 0]
        for trial, run in runs.items()
        if run
    }
    if not rising or sum(map(len, rising.values())) < CONFORMING * len(rising):
        return None
    return Breach("uphill", tries_uphill(), rising, place)


def opening(elsewhere: Breach | None, uphill: Breach) -> Breach:
    """A first trial that is uphill may be a test of the wrong point, which a move gives away."""
    at_once = elsewhere and all(each.number == 1 for each in elsewhere.first.values())
    return elsewhere if elsewhere and at_once else uphill


def tries_uphill() -> Text:
    """Without a move the log does not tell a wrong step from a test of the wrong point."""
    return say("The first point that your code tries lies uphill, on the side where f grows.")


def stale_text(trial: Trial) -> Text:
    return say(
        "You step from points at which you have not asked for {oracle}.",
        oracle=oracles_of(trial)[1],
    )


def stale_detail(trial: Trial, tried: Proposal) -> Text:
    return say(
        "your code steps on from {start} without a call to {oracle} there.",
        start=shown(tried.base),
        oracle=oracles_of(trial)[1],
    )


def keeps_an_old_matrix(trials: Sequence[Trial]) -> Breach | None:
    def place(trial: Trial, tried: Proposal) -> Place:
        return Place(trial, tried.number, stale_detail(trial, tried), call_at(trial, tried.point))

    rounds = {t: [each for each in rounds_of(t) if each.tried[0].telling] for t in trials}
    steps = {t: [each.tried[0] for each in run if not each.fresh] for t, run in rounds.items()}
    if not in_several_runs(steps):
        return None
    mostly = sum(map(len, steps.values())) <= (1 - CONFORMING) * sum(map(len, rounds.values()))
    code = DEPARTS if mostly else WRONG_METHOD
    return Breach(code, stale_text(trials[0]), steps, place, PARTLY * mostly)


def refuses_good_steps(
    trials: Sequence[Trial],
    good: Callable[[Round, Proposal], bool] = lambda _, p: _gains(p, GOOD_GAIN),
) -> Breach | None:
    """A run may pass over a good point for a better one, but for nothing else."""

    def refused(each: Round) -> list[Proposal]:
        taken = each.taken
        return [
            p
            for p in each.tried
            if p.telling
            and not p.taken
            and (good(each, p) or _stuck_at(each, p))
            and (taken.gain < GOOD_GAIN * p.gain if taken else _goes_on(each, p))
        ]

    def place(trial: Trial, tried: Proposal) -> Place:
        each = next(each for each in rounds_of(trial) if tried in each.tried)
        after = next((p for p in each.tried if p.call > tried.call), tried)
        following = each.taken if each.taken and each.taken.telling else after
        high, low = told_apart(tried.model.value, tried.value)
        point, other = told_apart(tried.point, following.point)
        oracle = "jac" if "jac" in trial.log.oracles else "grad"
        detail = say(
            "the trial point {point} takes f from {high} down to {low}, so the method moves there. "
            "Your code asks for no {oracle} there, and goes on to {other}.",
            point=point,
            high=high,
            low=low,
            oracle=oracle,
            other=other,
        )
        asked = trial.log.points(oracle)
        if following is tried or any(np.array_equal(x, tried.point) for x in asked):
            detail = say(
                "the trial point {point} takes f from {high} down to {low}, so the method moves "
                "there. Your next trial step starts from {start} again.",
                point=point,
                high=high,
                low=low,
                start=shown(tried.base),
            )
        if (call := _back_at_the_base(trial, tried, oracle)) is not None:
            detail = say(
                "the trial point {point} takes f from {high} down to {low}, so the method moves "
                "there. Your code then asks for {oracle} at {start} again.",
                point=point,
                high=high,
                low=low,
                oracle=oracle,
                start=shown(tried.base),
            )
            place = at_point(trial, following, detail, tried.point)
            return replace(place, calls=(*call_at(trial, tried.point), call))
        return at_point(trial, following, detail, tried.point)

    steps = {trial: [p for each in rounds_of(trial) for p in refused(each)] for trial in trials}
    text = say("A trial step lowers f by enough, and your run does not take it up.")
    return Breach(REFUSED, text, steps, place) if in_several_runs(steps) else None


def _back_at_the_base(trial: Trial, tried: Proposal, oracle: str) -> int | None:
    """The call for the old point's derivative, if it comes before any other trial point. The
    search has then ended, so its test may well have passed the step."""
    for first in call_at(trial, tried.point):
        for index, call in enumerate(trial.log.calls[first:], first):
            if np.array_equal(call.point, tried.base):
                if call.oracle == oracle:
                    return index
            elif not np.array_equal(call.point, tried.point):
                break
    return None


def moves_elsewhere(trials: Sequence[Trial]) -> Breach | None:
    """A method that judges a step by its value goes on from a point whose value it knows."""
    value = oracles_of(trials[0])[0]

    def untried(trial: Trial, taken: Proposal) -> bool:
        """The value may come after the derivatives. The answer needs neither."""
        calls = plain_log(trial).calls[taken.call :][: 2 * len(trial.log.oracles)]
        there = {call.oracle for call in calls if np.array_equal(call.point, taken.point)}
        return bool(there) and not taken.times and value not in there

    def left(trial: Trial) -> list[Proposal]:
        return [
            a
            for each in rounds_of(trial)
            for a, b in pairwise(each.tried[-2:])
            if b.taken and a.times and a.telling
            if math.dist(a.point, b.point) > SHORTEST and untried(trial, b)
        ]

    def place(trial: Trial, tried: Proposal) -> Place:
        taken = next(each.tried[-1] for each in rounds_of(trial) if tried in each.tried)
        point, other = told_apart(tried.point, taken.point)
        detail = say(
            "your code asks for {value} at the trial point {point}, and then for a derivative at "
            "{other}.",
            value=value,
            point=point,
            other=other,
        )
        return at_point(trial, taken, detail, tried.base if tried.failed else tried.point)

    steps = {trial: left(trial) for trial in trials}
    text = say("You try one point and ask for the next derivative at another.")
    return Breach(UNTRIED, text, steps, place) if in_several_runs(steps) else None


def _gains(tried: Proposal, ratio: float) -> bool:
    return tried.gain > ratio * tried.model.promised(tried.step) > 0


def _stuck_at(each: Round, tried: Proposal) -> bool:
    """The run comes down to this good step again and again."""
    shrinking = all(b.length < a.length for a, b in pairwise(each.tried))
    return shrinking and tried.times >= RETRIES and _gains(tried, ENOUGH_GAIN)


def _goes_on(each: Round, tried: Proposal) -> bool:
    return tried is not each.tried[-1] or tried.times >= RETRIES
