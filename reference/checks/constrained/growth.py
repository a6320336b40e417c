"""How t grows from one stage of a penalty or barrier method to the next."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from reference.checks.constrained.feasibility import is_accurate
from reference.checks.constrained.stage_places import at_stage, change_of_t, unsolved_at
from reference.checks.course import Course
from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import Rank, Verdict
from reference.evidence.constrained.opening import Opening
from reference.evidence.constrained.searches import gradient_points, searches_from
from reference.evidence.constrained.stages import (
    GROWTH,
    Stage,
    answer_fit,
    answer_stage,
    ends_of,
    first_abandoned,
    passed_stages,
    stage_at,
)
from reference.evidence.trial import Trial
from reference.methods.constraint_terms import Term, Weights
from reference.text import say

FIRST_T, LEAST_FACTOR, GREATEST_FACTOR = 10.0, 2.0, 100.0
# A first t of 10 with a factor of 100 still shows growth wherever a second stage is needed.
ENOUGH_CASES = 0.7
SINGLE_STAGE = 0.5
# Honest runs with a factor of 100 show up to 110, and with a factor of 2 no less than 1.9.
JUMP, CREEP = 300.0, 1.4
# Two solves of one problem, each to a gradient of eps, differ by less.
SAME_T = 1.08
# Below this the term hardly moves the minimiser, so a fitted t can be far off. A first step
# may show a smaller one.
LEAST_SURE_T = 1.0
# No honest run shows either in any case. A solver can hide a jump by passing near a minimiser.
SHOWING_CASES = 0.25
SLOW_GROWTH = HIGH_START = COLD_START = 0.85
LOOSE_SOLVES = 0.8
# A first step shows t to a per cent.
HIGHEST_START = 1.05 * FIRST_T


def allowed_after(stage: Stage) -> tuple[float, float]:
    return LEAST_FACTOR * stage.t, GREATEST_FACTOR * stage.t


def judge_first_t(
    verdict: Verdict, trials: Sequence[Trial], term: Term, opening: Opening, missing: Course | None
) -> None:
    """Also for runs that end at no stage, since a high t can defeat a right inner solver.
    Where the barrier's term is `missing` from the gradient, the step is that of an endless t."""
    t, power = opening.first_t(term), term.weights(np.array([[-1.0]])).item()
    # The power barrier is also written with a factor 1/p.
    if t and opening.sure and t > HIGHEST_START * max(power, 1):
        text = say(
            "Your first step weighs the gradient of f and the constraints' term as a t above 10 "
            "does, and the method starts from at most 10."
        )
        detail = say("your first step is that for t = {t}.", t=t)
        high = Course("t-starts-high", text, Place(opening.showing[0], 1, detail), Rank.CAUSE)
        verdict.fault(trials, HIGH_START, *(missing or high))


def judge_restarts(verdict: Verdict, trials: Sequence[Trial], term: Term) -> None:
    cold = {trial: place for trial in trials if (place := _back_at_start(trial, term))}
    if len(cold) > max(SHOWING_CASES * len(trials), 1):
        text = say("Your run begins its next inner problem at x0, not at the last minimiser.")
        verdict.fault(trials, COLD_START, "cold-start", text, first_place(cold, cold.get))


def _back_at_start(trial: Trial, term: Term) -> Place | None:
    """Code that only scales a test by the gradient at x0 goes on beside the minimiser."""
    (calls, points), x0 = gradient_points(trial), trial.case.arguments["x0"]
    there = (points == x0).all(axis=1)
    for k in np.flatnonzero(there[1:] & ~there[:-1])[:1] + 1:
        last = stage_at(trial, calls[k - 1], points[k - 1], term.weights)
        search = searches_from(trial, calls[k], most=1)[0]
        near = trial.log.calls[max(calls[k] - 2, 0) : search.last]
        whole = any(c.oracle == "cons_jac" and np.array_equal(c.point, x0) for c in near)
        onward = search.end is None or (search.end != last.point).any()
        if last.solved and whole and onward:
            detail = say(
                "your run reaches the minimiser {point}, then asks for the gradient at {start}.",
                point=shown(last.point),
                start=shown(x0),
            )
            return at_stage(trial, last, detail)
    return None


def judge_growth(
    verdict: Verdict,
    trials: Sequence[Trial],
    ended: Sequence[Trial],
    weights: Sequence[Weights],
    first_t: float | None,
) -> None:
    """`ended` are the trials whose answers minimise an inner problem."""

    def term(trial: Trial) -> Weights:
        return min(weights, key=lambda each: answer_fit(trial, each).residuals[0])

    growth = {trial: _growth(trial, term(trial)) for trial in ended}
    usual = (_growth(trial.baseline, term(trial.baseline)) for trial in ended)
    verdict.measure("growth", say("Growth of t over the stages"), growth, reference=usual)
    single = [trial for trial in ended if growth[trial] < GROWTH]
    jumps = {trial: place for trial in ended if (place := _jump(trial, term(trial), first_t))}
    creeps = {trial: place for trial in ended if (place := _creep(trial, term(trial)))}
    lone, few = len(single) > (1 - ENOUGH_CASES) * len(ended), max(SHOWING_CASES * len(ended), 1)
    gaps = single if lone else list(jumps) if len(jumps) > few else []
    # Stages are also missing from a run that has their t and does not finish their solves.
    loose = {t: unsolved_at(t, end) for t in gaps if (end := first_abandoned(t, term(t)))}
    if 2 * len(loose) > len(gaps):
        text = say(
            "Your run begins its next solve at a point that does not minimise the method's inner "
            "function."
        )
        # Of a run that misses, the course tells why its solves end.
        rank = Rank.CAUSE if 2 * sum(map(is_accurate, trials)) > len(trials) else Rank.SYMPTOM
        place = first_place(loose, loose.get)
        verdict.fault(trials, LOOSE_SOLVES, "inner-unsolved", text, place, rank)
    elif lone:
        _charge_single(verdict, trials, {t: answer_stage(t, term(t)) for t in single}, len(ended))
    elif gaps:
        text = say(
            "The minimisers that your run passes begin at a higher t, or lie farther apart in t, "
            "than the method allows."
        )
        verdict.fault(trials, SINGLE_STAGE, "t-jumps", text, first_place(jumps, jumps.get))
    elif len(creeps) > few:
        text = say("From one of your minimisers to the next, t grows by a factor of less than 2.")
        verdict.fault(trials, SLOW_GROWTH, "t-creeps", text, first_place(creeps, creeps.get))


def _charge_single(
    verdict: Verdict, trials: Sequence[Trial], only: Mapping[Trial, Stage], cases: int
) -> None:
    text = say(
        "In {count} of {cases} cases your run solves the inner problem for one t only.",
        count=len(only),
        cases=cases,
    )
    large = [trial for trial, stage in only.items() if stage.t > GROWTH * FIRST_T]
    # With a small t the answer misses, and the run's course tells why t did not grow.
    rank = Rank.CAUSE if 2 * len(large) > len(only) else Rank.SYMPTOM
    if rank is Rank.CAUSE:
        advice = say("The method starts from a t of at most 10.")
        text = say("{problem} {advice}", problem=text, advice=advice)
    place = first_place(large or only, lambda trial: _first_stage(trial, only[trial]))
    verdict.fault(trials, SINGLE_STAGE, "single-stage", text, place, rank)


def _growth(trial: Trial, weights: Weights) -> float:
    """How many times the answer's t exceeds the least t of a stage farther from the boundary."""
    last, stages = answer_stage(trial, weights), passed_stages(trial, weights)
    points = np.array([each.point for each in [*stages, last]])
    distances = np.abs(trial.case.problem.cons(points).max(axis=1))
    ratios = np.array([each.t for each in stages])[distances[:-1] > distances[-1]] / last.t
    return float(np.concatenate([[1.0], ratios, 1 / ratios]).max())


def _first_stage(trial: Trial, stage: Stage) -> Place:
    detail = say(
        "your run reaches {point}, the minimiser for t ≈ {t}, and passes none for a smaller t.",
        point=shown(stage.point),
        t=stage.t,
    )
    return at_stage(trial, stage, detail)


def _jump(trial: Trial, weights: Weights, first_t: float | None) -> Place | None:
    """A gap among all the t that the run passes. A stage seen by chance can only narrow one."""
    last = answer_stage(trial, weights)
    passed = [each for each in passed_stages(trial, weights) if each.t < last.t]
    stages = [*sorted(passed, key=lambda each: each.t), last]
    if stages[0].t > JUMP * FIRST_T:
        return _first_stage(trial, stages[0])
    least = min(max(first_t or LEAST_SURE_T, LEAST_SURE_T / 10), LEAST_SURE_T)
    for before, after in pairwise(stages):
        if after.t > JUMP * max(before.t, least):
            return change_of_t(trial, before, after, allowed_after(before))
    return None


def _creep(trial: Trial, weights: Weights) -> Place | None:
    """Only where every restart is at a minimiser, so that none is just a repeated call."""
    ends = ends_of(trial, weights)
    if all(each.slope <= trial.eps for each in ends):
        for before, after in pairwise(ends):
            if before.t > FIRST_T and SAME_T < after.t / before.t < CREEP:
                return change_of_t(trial, before, after, allowed_after(before))
    return None
