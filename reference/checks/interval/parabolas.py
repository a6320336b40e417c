"""Successive parabolic interpolation: steps to the vertex, inside a bracket that is kept."""

import math
from collections.abc import Sequence
from itertools import pairwise

from reference.checks.interval import accuracy
from reference.checks.interval.cost import within_allowance
from reference.checks.verdict import WRONG_METHOD, Verdict
from reference.evidence.interval.parabolas import bracket_history, kinds_of_step, vertex_of
from reference.evidence.interval.probes import new_probes
from reference.evidence.trial import Trial
from reference.methods.golden import GOLDEN
from reference.text import say

# The statement asks for half, and a search can end just before a vertex step.
VERTEX_SHARE = 0.4
# Steps to the vertex of a parabola that leaves the bracket: none for honest searches but by
# chance, and over 0.3 for Brent's method.
STRAY_SHARE = 0.12
# The plain method measures 0.19 to 0.31, and golden section 0.6 to 0.64.
SLOWEST = 0.45
SPARE_CALLS = 10


def within_eps(trials: Sequence[Trial]) -> Verdict:
    whole = accuracy.within_eps(trials, needs_bracket=False)
    if any(note.code == "no-work" for note in whole.notes):
        return whole
    # The causes that it names rest on the bracket's length, which says little here.
    verdict = Verdict(figures=whole.figures, readings=whole.readings)
    for note in whole.notes:
        (trial,) = note.trials
        if note.code == "inaccurate" and not _stopped_by_the_rule(trial):
            _name_the_cause(verdict, trial)
            verdict.fault(trial, whole.mark(trial), note.code, note.text)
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


def _name_the_cause(verdict: Verdict, trial: Trial) -> None:
    brackets = bracket_history(trial)[1][-2:]
    last, noise = brackets[-1], 1e-3 * trial.eps
    if any(abs(trial.answer - (b.left.x + b.right.x) / 2) <= noise for b in brackets):
        text = say(
            "The answer is the midpoint of the bracket, one end of which can stay far from the "
            "minimiser. Look at which point converges."
        )
        verdict.fault(trial, 1.0, "returned-midpoint", text)
    elif abs(trial.answer - last.best.value) <= trial.eps:
        text = say(
            "Your search found the minimiser, but the answer is the value of f there. "
            "Return the point x."
        )
        verdict.fault(trial, 1.0, "returned-value", text)
    elif abs(trial.answer - last.best.x) <= (step := abs(vertex_of(last) - last.best.x)) + noise:
        text = say(
            "When your search stopped, the next vertex was still {times} times eps from the best "
            "point. Look at the stopping test and at any cap on the steps.",
            times=step / trial.eps,
        )
        verdict.fault(trial, 1.0, "stopped-early", text)


def calls(trials: Sequence[Trial]) -> Verdict:
    return within_allowance(trials, lambda trial: 2 * len(trial.baseline.log) + SPARE_CALLS)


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
            "golden section 0.618. Look at the formula for the vertex and at how often it is used.",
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


def vertex_steps(trials: Sequence[Trial]) -> Verdict:
    verdict = Verdict()
    steps = [kind for trial in trials for kind in kinds_of_step(trial)]
    if not steps:
        return verdict
    share, stray = steps.count("vertex") / len(steps), steps.count("stray") / len(steps)
    label = say("Share of the steps that go to the vertex")
    verdict.measure("vertex-steps", label, dict.fromkeys(trials, share), theory=1.0)
    if stray > STRAY_SHARE:
        text = say(
            "{count} of {steps} steps go to the vertex of a parabola through the latest or the "
            "best three points, which do not bracket the minimiser. Look at which point is "
            "dropped after each step.",
            count=steps.count("stray"),
            steps=len(steps),
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    elif share < VERTEX_SHARE:
        text = say(
            "Only {count} of {steps} steps go to the vertex of the parabola through the bracket; "
            "at least half must. Look at the formula and at how the bracket is updated.",
            count=steps.count("vertex"),
            steps=len(steps),
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text)
    for trial in trials:
        if not trial.answered and share >= VERTEX_SHARE and _converged(trial):
            text = say(
                "The vertex had come within eps of the best point, but your search went on and "
                "failed. The bracket need not get short, and its points can coincide: look at "
                "the stopping test."
            )
            verdict.fault(trial, 0.0, "missed-stop", text)
    return verdict


def _converged(trial: Trial) -> bool:
    return any(
        abs(vertex_of(b) - b.best.x) <= trial.eps / 10 for b in bracket_history(trial)[1][:-1]
    ) or (
        len(trial.log) > len(new_probes(trial))
        and abs(bracket_history(trial)[1][-1].best.x - trial.case.problem.minimiser) <= trial.eps
    )
