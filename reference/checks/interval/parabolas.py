"""Successive parabolic interpolation: steps to the vertex, inside a bracket that is kept."""

import math
from collections.abc import Sequence
from itertools import pairwise

from reference.checks.interval import accuracy
from reference.checks.interval.cost import within_allowance
from reference.checks.interval.course import after_the_vertex
from reference.checks.interval.endings import name_the_value
from reference.checks.interval.following import most
from reference.checks.interval.vertices import STRAY_SHARE, VERTEX_SHARE, last_bracket, vertex_steps
from reference.checks.places import first_place
from reference.checks.scales import WASTEFUL
from reference.checks.verdict import Rank, Verdict
from reference.evidence.interval.parabolas import (
    bracket_history,
    keeps_to_the_bracket,
    step_left,
    vertex_of,
)
from reference.evidence.trial import Trial
from reference.methods.golden import GOLDEN
from reference.text import Text, say

__all__ = [
    "STRAY_SHARE",
    "VERTEX_SHARE",
    "calls",
    "faster_than_golden",
    "vertex_steps",
    "within_eps",
]

# The plain method measures 0.2 to 0.23, and golden section about 0.64.
SLOWEST = 0.45
SPARE_CALLS = 10
# In units of eps. The finest tolerance that the statement allows, a tenth, leads to one such step
# and one more to report f(x).
TINY_STEP, TINY_STEPS = 0.01, 3
# Exact parabolas and lucky vertices hide a needless tolerance, so this share counts for all.
LATE_SHARE = 1 / 4


def within_eps(trials: Sequence[Trial]) -> Verdict:
    whole = accuracy.within_eps(trials, needs_bracket=False)
    if any(note.code == "no-work" for note in whole.notes):
        return whole
    verdict = Verdict(figures=whole.figures, readings=whole.readings)
    for note in whole.notes:
        (trial,) = note.trials
        if not _stopped_by_the_rule(trial):
            verdict.fault(trial, whole.mark(trial), note.code, note.text)
    missed = list(verdict.marks)
    regular = all(map(keeps_to_the_bracket, missed))
    if most(found := list(filter(_is_value, missed)), missed):
        name_the_value(verdict, found)
        return verdict
    midpoints = most(list(filter(_is_midpoint, missed)), missed)
    for trial in missed:
        if keeps_to_the_bracket(trial):
            code, text = _cause(trial, midpoints)
            rank = Rank.CAUSE if regular else Rank.COURSE
            # How near the midpoint happens to lie is luck.
            verdict.fault(
                trial, float(code != "returned-midpoint"), code, text, last_bracket(trial), rank
            )
    return verdict


def _stopped_by_the_rule(trial: Trial) -> bool:
    """A vertex can fall next to x2 by chance, and stopping there follows the statement."""
    eps, brackets = trial.eps, bracket_history(trial)[1][-3:]
    stops = [(vertex_of(bracket), bracket.best.x) for bracket in brackets]
    stops += [(vertex_of(after), vertex_of(before)) for before, after in pairwise(brackets)]
    return any(
        abs(u - other) <= eps and min(abs(trial.answer - u), abs(trial.answer - other)) <= eps
        for u, other in stops
    )


def _is_value(trial: Trial) -> bool:
    best = bracket_history(trial)[1][-1].best
    return bool(abs(trial.answer - best.value) <= trial.eps)


def _is_midpoint(trial: Trial) -> bool:
    middles = ((each.left.x + each.right.x) / 2 for each in bracket_history(trial)[1][-2:])
    return any(abs(trial.answer - middle) <= 1e-3 * trial.eps for middle in middles)


def _cause(trial: Trial, midpoints: bool) -> tuple[str, Text]:
    last = bracket_history(trial)[1][-1]
    if step_left(last) > trial.eps:
        if not bracket_history(trial)[0] and abs(trial.answer - vertex_of(last)) > trial.eps:
            # The formula for the vertex may be at fault as well as the stopping test.
            return "stopped-early", say(
                "Your code neither evaluates nor returns the vertex through the three given points."
            )
        if not bracket_history(trial)[0]:
            return "stopped-early", say(
                "Your code returns the first vertex with no call there, although it is {times} "
                "times eps from the best point.",
                times=step_left(last) / trial.eps,
            )
        return "stopped-early", say(
            "Your search ends while the vertex through its bracket is still {times} times eps from "
            "the best point.",
            times=step_left(last) / trial.eps,
        )
    if midpoints and _is_midpoint(trial):
        return "returned-midpoint", say(
            "The answer is the midpoint of the bracket, one end of which can stay far from the "
            "minimiser."
        )
    return "wrong-return", say("Your run finds the minimiser, and returns another point.")


def calls(trials: Sequence[Trial]) -> Verdict:
    verdict = within_allowance(trials, lambda trial: 2 * len(trial.baseline.log) + SPARE_CALLS)
    if len(late := list(filter(_goes_far_past, trials))) >= LATE_SHARE * len(trials):
        text = say("Your search goes on with steps that are under a hundredth of eps long.")
        place = first_place(late, after_the_vertex)
        verdict.fault(trials, WASTEFUL, "too-many-evaluations", text, place)
    return verdict


def _goes_far_past(trial: Trial) -> bool:
    steps = zip(*bracket_history(trial), strict=False)
    tiny = [
        max(step_left(bracket), abs(probe.x - bracket.best.x)) < TINY_STEP * trial.eps
        for probe, bracket in steps
    ]
    return sum(tiny) >= TINY_STEPS


def faster_than_golden(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    measured = verdict.measure(
        "contraction",
        say("Shrinking of the best point's error for each call"),
        {trial: _per_call(trial) for trial in trials},
        reference=(_per_call(trial.baseline) for trial in trials),
    )
    if measured is not None and measured > SLOWEST:
        text = say(
            "Each call shrinks the error by {measured}. Parabolas give {slowest} or better, and "
            "golden section 0.618.",
            measured=measured,
            slowest=SLOWEST,
        )
        mark = (GOLDEN - measured) / (GOLDEN - SLOWEST)
        verdict.fault(trials, min(mark, 0.5), "slow-convergence", text)
    return verdict


def _per_call(trial: Trial) -> float | None:
    errors = [abs(b.best.x - trial.case.problem.minimiser) for b in bracket_history(trial)[1]]
    steps = next((i for i, error in enumerate(errors) if error <= trial.eps), len(errors) - 1)
    return math.pow(max(errors[steps], trial.eps) / errors[0], 1 / steps) if steps else None
