"""Accuracy and cost of a method that is told how many steps to make, and has no eps."""

import math
from collections.abc import Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.scales import NEAR_MISS, WASTEFUL, by_excess
from reference.checks.verdict import Verdict
from reference.evidence.iterates.reading import path_of
from reference.evidence.stochastic.batches import steps_of
from reference.evidence.stochastic.proposals import proposals_of
from reference.evidence.trial import Trial
from reference.text import say
from reference.theory import Iterates

GAP_LEFT = 0.1
# An answer is a guess when there is less than one call for this many steps.
STEPS_PER_CALL = 20
MISCOUNTED = 0.6
# Calls at known points that a run may make: at the start, and to report on the answer.
SPARE_CALLS = 4
# Beyond those, asking again at each step repeats half of the calls.
REPEATED_SHARE = 0.1


def working(verdict: Verdict, trials: Sequence[Trial]) -> list[Trial]:
    """The trials that made a real attempt. The others get 0."""
    idle = [
        trial
        for trial in trials
        if len(trial.log) * STEPS_PER_CALL < trial.case.arguments["steps"]
        or np.array_equal(trial.answer, trial.case.arguments["x0"])
    ]
    text = say(
        "Your code returned the starting point, or made hardly any calls. "
        "Check that the loop runs for all the steps and that its result is returned."
    )
    verdict.fault(idle, 0.0, "no-work", text)
    return [trial for trial in trials if trial not in idle]


def gap_closed(trials: Sequence[Trial], *, unlucky_share: float = 0.0) -> Verdict:
    """f − f* must fall to a tenth. Short of that, credit goes by the share of that digit.

    While no more than `unlucky_share` of the runs fall short, those that gained lose nothing.
    """
    verdict = Verdict()
    left = {trial: gap_left(trial) for trial in working(verdict, trials)}
    label = say("Share of f(x0) − f* that is left")
    verdict.measure("gap", label, left, reference=(gap_left(t.baseline) for t in left))
    short = {trial: share for trial, share in left.items() if not share <= GAP_LEFT}
    forgiven = len(short) <= unlucky_share * len(left)
    for trial, share in short.items():
        if not (forgiven and share < 1):
            text = say(
                "At your answer f − f* is {share} times its value at the start, where at most "
                "{allowed} was expected. Check the direction and size of the steps, and which "
                "point you return.",
                share=share,
                allowed=GAP_LEFT,
            )
            mark = NEAR_MISS * math.log(share, GAP_LEFT) if share < 1 else 0.0
            verdict.fault(trial, mark, "inaccurate", text)
    return verdict


def gap_left(trial: Trial) -> float:
    problem = trial.case.problem

    def gap(x: Vector) -> float:
        return float(problem.f(x) - problem.f(problem.minimiser))

    try:
        return gap(trial.answer) / gap(trial.case.arguments["x0"])
    except (OverflowError, ValueError):
        return math.inf


def count(trials: Sequence[Trial], *, spare: int = 0, least_share: float = 1.0) -> Verdict:
    """From `least_share` of the steps asked for to all of them, give or take `spare`."""
    verdict = Verdict()
    made = {trial: _steps_made(trial) for trial in trials}
    verdict.measure(
        "steps", say("Steps made"), made, reference=(_steps_made(t.baseline) for t in trials)
    )
    for trial, steps in made.items():
        asked = trial.case.arguments["steps"]
        text = say(
            "Your code made {made} steps where {asked} were asked for. "
            "Check the bounds of the loop, and what it counts as a step.",
            made=steps,
            asked=asked,
        )
        if steps < least_share * asked - spare:
            verdict.fault(trial, MISCOUNTED * steps / asked, "stopped-early", text)
        elif steps > asked + spare:
            mark = min(MISCOUNTED, by_excess(steps, asked))
            verdict.fault(trial, mark, "too-many-evaluations", text)
    return verdict


def _steps_made(trial: Trial) -> int:
    """A refused proposal is a step too, and so is a batch whose gradient is zero."""
    if trial.theory.iterates == Iterates.PROPOSALS:
        return len(proposals_of(trial).values)
    return len(steps_of(trial) if trial.theory.iterates == Iterates.BATCHES else path_of(trial))


def repeats(trials: Sequence[Trial]) -> Verdict:
    """Calls at a point already evaluated, unless they gather one batch piece by piece."""
    verdict = Verdict()
    calls = sum(len(trial.log) for trial in trials)
    repeated = sum(map(_repeated, trials))
    if repeated > SPARE_CALLS * len(trials) + REPEATED_SHARE * calls:
        text = say(
            "{repeats} of {calls} calls repeated a point already evaluated. "
            "Keep the result for the current point and use it again.",
            repeats=repeated,
            calls=calls,
        )
        verdict.fault(trials, WASTEFUL, "repeated-evaluations", text)
    return verdict


def _repeated(trial: Trial) -> int:
    whole = trial.case.arguments.get("batch", 0)
    points = [
        np.asarray(call.point).tobytes()
        for call in trial.log.calls
        if call.indices is None or call.indices.size >= whole
    ]
    return len(points) - len(set(points))


def last_iterate(trials: Sequence[Trial], *, tolerance: float) -> Verdict:
    """A deterministic run of the right length ends within `tolerance` steps of length alpha of
    the reference's, which a share of conforming steps does not ensure."""
    verdict = Verdict()
    astray = [
        trial
        for trial in trials
        if trial.answered
        and _steps_made(trial) == trial.case.arguments["steps"]
        and not np.abs(trial.answer - trial.baseline.answer).max()
        <= tolerance * trial.case.arguments["alpha"]
    ]
    text = say(
        "The answer is not the point that the recurrence reaches in its last step. "
        "Check the first steps, the constants, and which point you return."
    )
    verdict.fault(astray, MISCOUNTED, "inaccurate", text)
    return verdict
