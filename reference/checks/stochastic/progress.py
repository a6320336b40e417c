"""Accuracy and cost of a method that is told how many steps to make, and has no eps."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from reference.arrays import Vector
from reference.checks.places import Place, first_place, rows_to, shown, told_apart
from reference.checks.scales import NEAR_MISS, WASTEFUL, by_excess
from reference.checks.stochastic.chance import FLAWED
from reference.checks.verdict import DEPARTS, Rank, Verdict
from reference.checks.waste import first_repeat
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.stochastic.batches import steps_of
from reference.evidence.stochastic.proposals import proposals_of
from reference.evidence.trial import Trial
from reference.text import say
from reference.theory import Iterates

GAP_LEFT = 0.1
# An answer is a guess when there is less than one call for this many steps.
STEPS_PER_CALL = 20
MISCOUNTED = 0.6
# A run of fewer steps has ended early in any task: annealing may stop in its last third.
EARLY_SHARE = 0.6
# Calls at known points that a run may make: at the start, and to report on the answer.
SPARE_CALLS = 4
# Beyond those, asking again at each step repeats half of the calls.
REPEATED_SHARE = 0.1
# Reports now and then repeat the very last call in under 0.7 of their calls.
AT_ONCE_SHARE = 0.9
# An update in place reaches a proposal but for rounding.
SAME_POINT = 1e-9
# Far above the rounding of x0 to single precision.
SAME_START = 1e-5


def working(verdict: Verdict, trials: Sequence[Trial]) -> list[Trial]:
    """The trials that made a real attempt. The others get 0."""
    idle = [t for t in trials if len(t.log) * STEPS_PER_CALL < t.case.arguments["steps"]]
    text = say("Your code made hardly any calls.")
    verdict.fault(idle, 0.0, "no-work", text, rank=Rank.SYMPTOM)
    busy = [trial for trial in trials if trial not in idle]
    stayed = [trial for trial in busy if np.array_equal(trial.answer, trial.case.arguments["x0"])]
    text = say("Your code returned the starting point.")
    verdict.fault(stayed, 0.0, "no-work", text, rank=Rank.SYMPTOM)
    return [trial for trial in busy if trial not in stayed]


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
                "{allowed} was expected.",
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
    made = {trial: steps_made(trial) for trial in trials}
    verdict.measure(
        "steps", say("Steps made"), made, reference=(steps_made(t.baseline) for t in trials)
    )
    for trial, steps in made.items():
        asked = trial.case.arguments["steps"]
        text = say(
            "Your code made {made} steps where {asked} were asked for.",
            made=steps,
            asked=asked,
        )
        if steps < least_share * asked - spare:
            if steps == asked - 1 and _answers_last_call(trial):
                text = say(
                    "Your answer is the point after {made} steps, where {asked} were asked for.",
                    made=steps,
                    asked=asked,
                )
            mark = MISCOUNTED * steps / asked
            verdict.fault(trial, mark, "stopped-early", text, last_step(trial))
        elif steps > asked + spare:
            mark = min(MISCOUNTED, by_excess(steps, asked))
            verdict.fault(trial, mark, "too-many-evaluations", text, extra_step(trial), Rank.CAUSE)
    return verdict


def steps_made(trial: Trial) -> int:
    """A refused proposal is a step too, and so is a batch whose gradient is zero."""
    if trial.theory.iterates == Iterates.PROPOSALS:
        return len(proposals_of(trial).values)
    return len(steps_of(trial) if trial.theory.iterates == Iterates.BATCHES else path_of(trial))


def _answers_last_call(trial: Trial) -> bool:
    last = trial.log.calls[-1]
    return trial.theory.iterates != Iterates.PROPOSALS and np.array_equal(trial.answer, last.point)


def last_step(trial: Trial) -> Place:
    asked = trial.case.arguments["steps"]
    detail = say("your run ends here, and steps is {asked}.", asked=asked)
    if _answers_last_call(trial):
        detail = say("the answer is the point of your last call, whose gradient leads to no step.")
    return Place(trial, steps_made(trial) or None, detail, (len(trial.log) - 1,))


def extra_step(trial: Trial) -> Place:
    asked = trial.case.arguments["steps"]
    detail = say("steps is {asked}, and your run goes on.", asked=asked)
    return Place(trial, asked + 1, detail, (len(trial.log) - 1,))


def repeats(trials: Sequence[Trial]) -> Verdict:
    """Calls at a point already evaluated, unless they gather one batch piece by piece."""
    verdict = Verdict()
    calls = sum(len(trial.log) for trial in trials)
    repeated = sum(map(_repeated, trials))
    spare = SPARE_CALLS * len(trials)
    # Such as a call after each accepted move, which is too rare for the share to show.
    at_once = sum(map(_repeated_at_once, trials)) > max(spare, AT_ONCE_SHARE * repeated)
    if at_once or repeated > spare + REPEATED_SHARE * calls:
        text = say(
            "{repeats} of {calls} calls repeated a point already evaluated. The method needs one "
            "call at each point.",
            repeats=repeated,
            calls=calls,
        )
        place = first_repeat(trials, *trials[0].log.oracles)
        verdict.fault(trials, WASTEFUL, "repeated-evaluations", text, place)
    return verdict


def _repeated_at_once(trial: Trial) -> int:
    """Of calls for batches there is no telling: a batch may hold one term twice."""
    points = [np.asarray(call.point).tobytes() for call in trial.log.calls if call.indices is None]
    return sum(one == other for one, other in pairwise(points))


def _repeated(trial: Trial) -> int:
    whole = trial.case.arguments.get("batch", 0)
    points = [
        np.asarray(call.point).tobytes()
        for call in trial.log.calls
        if call.indices is None or call.indices.size >= whole
    ]
    return len(points) - len(set(points))


def from_x0(trials: Sequence[Trial]) -> Verdict:
    """For a method that begins with the gradient at x0."""

    def place(trial: Trial) -> Place:
        own, start = told_apart(trial.log.calls[0].point, trial.case.arguments["x0"])
        detail = say("your first call is at {point}, and x0 is {start}.", point=own, start=start)
        return Place(trial, 1, detail, (0,))

    verdict = Verdict()
    elsewhere = [
        trial
        for trial in trials
        if len(trial.log)
        and not any(
            np.abs(call.point - trial.case.arguments["x0"]).max() <= SAME_START
            for call in trial.log.calls
        )
    ]
    if elsewhere:
        text = say("Your run makes no call at x0, where the method begins.")
        place_shown = first_place(elsewhere, place)
        verdict.fault(trials, FLAWED, "start-not-evaluated", text, place_shown)
    return verdict


def last_iterate(trials: Sequence[Trial], *, tolerance: float) -> Verdict:
    """A deterministic run of the right length ends within `tolerance` steps of length alpha of
    the reference's, which a share of conforming steps does not ensure."""
    verdict = Verdict()
    astray = [
        trial
        for trial in trials
        if trial.answered
        and steps_made(trial) == trial.case.arguments["steps"]
        and not np.abs(trial.answer - trial.baseline.answer).max()
        <= tolerance * trial.case.arguments["alpha"]
    ]
    place = first_place(astray, lambda trial: _parting(trial, tolerance))
    if place and place.step == place.trial.case.arguments["steps"]:
        text = say("Your run follows the method up to its last step, and returns another point.")
        verdict.fault(astray, MISCOUNTED, "wrong-return", text, place)
    else:
        text = say("Your run leaves the recurrence, and ends at another point than the method.")
        verdict.fault(astray, MISCOUNTED, DEPARTS, text, place)
    return verdict


def _parting(trial: Trial, tolerance: float) -> Place:
    own, due = path_of(trial).points, path_of(trial.baseline).points
    own = np.vstack([own[:-1], trial.answer])
    apart = np.abs(own - due).max(axis=1) > tolerance * trial.case.arguments["alpha"]
    step = int(np.argmax(apart))
    reached, right = told_apart(own[step], due[step])
    detail = say(
        "your run is at {own}. From {start} the method reaches {right} in as many steps.",
        own=reached,
        start=shown(due[0]),
        right=right,
    )
    rows = rows_to(step, own[1:], due[1:])
    return Place(trial, step, detail, call_at(trial, own[step]), say("Point"), rows)
