"""Brent's method: each step is the vertex or the golden step, as its rules choose."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from reference.checks.direct.following import SLIGHT, Account, Method, departure, hold
from reference.checks.direct.showing import at_point
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import DEPARTS, Verdict
from reference.evidence.direct.brent import (
    ON_GOLDEN,
    RIGHT,
    BrentDue,
    Kind,
    Run,
    brent_readings,
    brent_runs,
    start_outside,
)
from reference.evidence.direct.points import BRENT_SLACK, points_of
from reference.evidence.trial import Trial
from reference.methods.golden import GOLDEN
from reference.text import Text, say

# Of the steps after a departure. With a slip Brent's method still takes far more of each.
FEWEST_VERTICES, FEWEST_KNOWN = 0.1, 0.3
# Of all the steps, to name another method.
NEARLY_ALL = 0.9
# Of the interval, and of a step that is taken. Code may pass over a vertex for being too near x.
SHORTEST, CLEARLY_LESS = 0.03, 0.9
_TO_A_VERTEX: tuple[Kind, ...] = ("vertex", "outside", "long", "other")
_STARTS_OUTSIDE = say("Your run starts from a point outside [a, b].")


def steps(trials: Sequence[Trial]) -> Verdict:
    runs = brent_runs(trials)

    def alike(left: list[Trial]) -> bool:
        later = (s for t in left for s in runs[t].steps[runs[t].reading.moves : -1])
        kinds = Counter(step.kind for step in later)
        vertices, total = sum(kinds[kind] for kind in _TO_A_VERTEX), kinds.total()
        return vertices >= FEWEST_VERTICES * total and kinds["off"] <= (1 - FEWEST_KNOWN) * total

    every = [step for run in runs.values() for step in run.steps[:-1]]
    other = _other_method(every) if any(s.kind not in RIGHT for s in every) else None
    verdict = hold(brent_readings(trials), BRENT, other=other, alike=alike, fewest_moves=2)
    if outside := first_place(runs, _outside):
        verdict.fault(trials, SLIGHT, DEPARTS, _STARTS_OUTSIDE, outside)
    if not verdict.notes:
        _require_one_rule(verdict, runs)
    shares = {
        trial: sum(step.kind == "vertex" for step in run.steps) / max(len(run.steps) - 1, 1)
        for trial, run in runs.items()
    }
    verdict.measure("vertices", say("Share of the steps that go to the vertex"), shares)
    return verdict


def _require_one_rule(verdict: Verdict, runs: dict[Trial, Run]) -> None:
    """The code chooses how long a step to a vertex may be. After the same two first steps, though,
    no such rule refuses a shorter one than it takes."""
    alike: dict[tuple[float, ...], list[tuple[Trial, BrentDue, float]]] = defaultdict(list)
    for trial, run in runs.items():
        if run.opening.first == 1 and len(run.steps) > 3:
            points, width = points_of(trial), trial.case.problem.b - trial.case.problem.a
            *first, third = run.steps[:3]
            lengths = (abs(points.at[step.index][0] - step.three[0]) for step in first)
            share = abs(third.vertex - third.three[0]) / width
            alike[tuple(round(each / width, 2) for each in lengths)].append((trial, third, share))
    places = {}
    for group in alike.values():
        taken = max((share for _, step, share in group if step.kind == "vertex"), default=0.0)
        for trial, step, share in group:
            between = min(step.three) < step.three[0] < max(step.three)
            if step.kind == "golden" and between and SHORTEST < share < CLEARLY_LESS * taken:
                places[trial] = departure(trial, replace(step, wanted=(step.vertex,)), BRENT)[1]
    if places:
        text = say(
            "Your first three points give a vertex, and your run takes a golden step instead. In "
            "another case it takes a longer step to the vertex of its first three points."
        )
        verdict.fault(runs, SLIGHT, DEPARTS, text, first_place(places, places.get))


def _outside(trial: Trial) -> Place | None:
    if (index := start_outside(trial)) is None:
        return None
    given = trial.case.problem
    low, high, point = told_apart(given.a, given.b, points_of(trial).at[index][0])
    detail = say(
        "your steps set out from {point}, and the interval is {interval}.",
        point=point,
        interval=f"[{low}, {high}]",
    )
    return at_point(trial, index, detail)


def _other_method(every: list[BrentDue]) -> Text | None:
    golden = sum(step.kind in ("golden", "refused") for step in every)
    vertices = [step for step in every if step.kind in _TO_A_VERTEX]
    if golden >= NEARLY_ALL * len(every):
        return say("Nearly all your steps are golden ones, even where the vertex is safe to take.")
    if 2 * len(vertices) < len(every):
        return None
    if sum(step.on_bracket for step in vertices) >= NEARLY_ALL * len(vertices):
        return say(
            "Your parabolas go through the best point and the ends of the interval: that is "
            "parabolic interpolation on a bracket. Brent's go through the three best points."
        )
    if not golden and len(vertices) >= NEARLY_ALL * len(every):
        return say(
            "Nearly all your steps go to the vertex of a parabola, and none is a golden step."
        )
    return None


def _account(trial: Trial, due: BrentDue) -> Account:
    low, high, vertex, golden, *three = told_apart(*due.ends, due.vertex, due.golden, *due.three)
    known = say(
        "your calls leave the interval {interval}, and the best points are {points}.",
        interval=f"[{low}, {high}]",
        points=", ".join(three),
    )
    length = abs(due.vertex - due.three[0])
    if math.isnan(due.vertex):
        rule = say(
            "They give no parabola, so the method takes the golden step to {point}.", point=golden
        )
    elif not due.ends[0] <= due.vertex <= due.ends[1]:
        rule = say(
            "Their vertex, {vertex}, is outside, so the method takes the golden step to {point}.",
            vertex=vertex,
            point=golden,
        )
    elif due.wanted != (due.vertex,):
        rule = say(
            "The step to their vertex, {vertex}, is {length} long, and the step before last is at "
            "most {before}. So the method takes the golden step to {point}.",
            vertex=vertex,
            length=shown(length, 3),
            before=shown(due.longest, 3),
            point=golden,
        )
    else:
        rule = say(
            "Their vertex is {vertex}, and the golden step leads to {point}.",
            vertex=vertex,
            point=golden,
        )
    remark, given = _stray(trial, due), trial.case.problem
    if due.through:
        through = ", ".join(told_apart(*due.through))
        remark = say("That is the vertex of the parabola through {points}.", points=through)
    fault = _fault(due)
    if len(three) == 1 and not given.a <= due.three[0] <= given.b:
        fault = _STARTS_OUTSIDE
    return Account(fault, say("{problem} {advice}", problem=known, advice=rule), remark)


def _stray(trial: Trial, due: BrentDue) -> Text | None:
    """What a step that is none of the method's is instead."""
    points = points_of(trial)
    if due.kind != "off" or due.index >= len(points):
        return None
    (u,), x = points.at[due.index], due.three[0]
    smaller = min((end - x for end in due.ends), key=abs)
    if abs(u - x) <= BRENT_SLACK * trial.eps:
        return say("That is no more than a least step from the best point.")
    if abs(u - x - (1 - GOLDEN) * smaller) <= ON_GOLDEN * abs(smaller):
        return say("That is the golden point of the smaller part.")
    return None if due.ends[0] <= u <= due.ends[1] else say("That is outside this interval.")


def _fault(due: BrentDue) -> Text:
    match due.kind:
        case "outside":
            return say(
                "Your run takes a vertex that lies outside the interval that its calls leave."
            )
        case "long":
            return say("Your run takes a vertex whose step is over half of the step before last.")
        case "refused":
            return say(
                "Your run takes a golden step where the vertex is inside and its step is short."
            )
    return say("One of your steps is neither the vertex nor the golden step.")


BRENT = Method(brent_readings, _account, say("The distance from the best point to the farther end"))
