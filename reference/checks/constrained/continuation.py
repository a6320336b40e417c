"""Penalty and barrier methods: the answer ends a row of inner problems with a growing t."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from reference.checks.constrained.feasibility import is_accurate
from reference.checks.constrained.first_step import judge_first_steps, missing_term
from reference.checks.constrained.given_up import judge_last_solves
from reference.checks.constrained.growth import (
    ENOUGH_CASES,
    FIRST_T,
    JUMP,
    LOOSE_SOLVES,
    SINGLE_STAGE,
    judge_first_t,
    judge_growth,
    judge_restarts,
)
from reference.checks.constrained.stage_course import inner_of
from reference.checks.constrained.stage_places import at_stage, ended_at, unsolved_at
from reference.checks.constrained.standstill import returns_start
from reference.checks.constrained.stuck_search import DECIDED, first_stuck
from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import WRONG_METHOD, Note, Rank, Verdict
from reference.evidence.constrained.opening import own_opening
from reference.evidence.constrained.searches import gradient_points, own_stencils
from reference.evidence.constrained.stages import (
    GROWTH,
    STAGE_RESIDUAL,
    Stage,
    answer_fit,
    answer_stage,
    avoids_grad,
    ends_of,
    keeps_gradients_apart,
    passed_stages,
    push_of,
    stage_at,
)
from reference.evidence.trial import Trial
from reference.methods.constraint_terms import Continuation, Term, Weights
from reference.task import Mistake
from reference.text import Text, say

__all__ = ["ANSWER_RESIDUAL", "ENOUGH_CASES", "GROWTH", "ON_BOUNDARY", "SINGLE_STAGE", "stages"]

# An answer that is just accurate enough, from a looser inner solver, can leave 0.25.
ANSWER_RESIDUAL = 0.25
# In units of eps. A factor of 100 from an almost sufficient t ends 0.005 from the boundary, and
# methods that solve for the boundary end within rounding of it.
ON_BOUNDARY = 1e-5
# In units of eps. SQP with a tolerance of 1e-3 ends nearer the boundary than this in most cases.
CLEAR_OF_BOUNDARY = 0.02
# Findings that are read from the stages alone, and that a slip within a solve can cause.
_OF_STAGES = ("inner-unsolved", "single-stage", "t-jumps")


def stages(
    trials: Sequence[Trial],
    *,
    weights: Sequence[Weights],
    advice: Text,
    rival: Weights | None = None,
    mistakes: Sequence[Mistake] = (),
) -> Verdict:
    """Answers minimise an inner problem with one of `weights`, and earlier stages had another t.

    Stages under the `rival` term show the neighbouring method. A mistake's formula is `Weights`.
    """
    theory = trials[0].theory
    terms = theory.terms if isinstance(theory, Continuation) else ()
    term, opening = own_opening(trials, terms) or (next(iter(terms), None), None)
    first_t = opening.first_t(term) if term and opening else None
    row = _judge_row(trials, weights, advice, rival, mistakes, first_t)
    named = {note.code for note in row.notes if note.rank is Rank.CAUSE}
    if not term or named & {each.code for each in mistakes}:
        return row
    start = Verdict()
    judge_first_steps(start, trials, term, opening)
    missing = missing_term(opening)
    if opening and not start.notes and not named & {"single-stage", "t-jumps"}:
        judge_first_t(start, trials, term, opening, missing)
    if missing and not start.notes:
        start.fault([trial for trial in trials if not is_accurate(trial)], 1.0, *missing)
    if start.notes:
        row.notes = [_as_effect(note) for note in row.notes]
        # What the first step shows is in every run, also in those that end well by luck.
        amiss = (trial for note in row.notes if note.code in _OF_STAGES for trial in note.trials)
        first = start.notes[0]
        start.fault(dict.fromkeys(amiss), 1.0, first.code, first.text, first.place, first.rank)
    elif not (first_t and first_t > GROWTH * FIRST_T):
        row.notes = [_by_failed_search(note, terms) for note in row.notes]
    judge_restarts(row, [trial for trial in trials if is_accurate(trial)], term)
    return Verdict.joined([start, row])


def _as_effect(note: Note) -> Note:
    return replace(note, rank=Rank.SYMPTOM) if note.code in _OF_STAGES else note


def _by_failed_search(note: Note, terms: Sequence[Term]) -> Note:
    """Where most runs have a search that fails, that is why their stages are amiss."""
    if note.code not in _OF_STAGES or note.rank is not Rank.CAUSE:
        return note
    inner = inner_of(note.trials, terms)
    found = (first_stuck(trial, inner, for_good=True) for trial in note.trials)
    failures = [each[1] for each in found if each and each[1].text in DECIDED]
    if 2 * len(failures) <= len(note.trials):
        return note
    return replace(note, code="inner-unsolved", text=failures[0].text, place=failures[0].place)


def _judge_row(
    trials: Sequence[Trial],
    weights: Sequence[Weights],
    advice: Text,
    rival: Weights | None,
    mistakes: Sequence[Mistake],
    first_t: float | None,
) -> Verdict:
    verdict = Verdict()
    binding = [t for t in trials if t.case.problem.binds and not returns_start(t)]
    answered = [trial for trial in binding if trial.answered]
    joined = [trial for trial in answered if not keeps_gradients_apart(trial)]
    ended = [trial for trial in joined if any(_ends_on(trial, each) for each in weights)]
    # Far past eps t is so large that rounding hides the last stages.
    overshot = [t for t in joined if t not in ended and any(_is_whole(t, w) for w in weights)]
    binding, answered = ([t for t in each if t not in overshot] for each in (binding, answered))
    if 2 * len(ended) < len(binding) and _name_mistake(verdict, binding, weights, mistakes):
        return verdict
    alike = {t: place for t in binding if rival and (place := _rival_stage(t, rival))}
    if 2 * len(alike) > len(binding):
        text = say(
            "In {count} of {cases} cases your calls settle outside the feasible set, at the "
            "minimiser of a penalty function. {advice}",
            count=len(alike),
            cases=len(binding),
            advice=advice,
        )
        verdict.fault(trials, 0.0, WRONG_METHOD, text, first_place(alike, alike.get))
    elif 2 * len(ended) < len(answered):
        others = [trial for trial in answered if trial not in ended]
        _judge_other_ends(verdict, trials, others, len(answered), weights, advice)
    else:
        judge_growth(verdict, trials, ended, weights, first_t)
        if not verdict.notes and all(map(is_accurate, trials)):
            judge_last_solves(verdict, answered, weights)
    _note_unused_gradient(verdict, [trial for trial in trials if is_accurate(trial)])
    return verdict


def _judge_other_ends(
    verdict: Verdict,
    trials: Sequence[Trial],
    others: Sequence[Trial],
    answered: int,
    weights: Sequence[Weights],
    advice: Text,
) -> None:
    def place(trial: Trial) -> Place:
        fits = [answer_stage(trial, each) for each in weights]
        if (best := min(fits, key=lambda each: each.slope)).slope > trial.eps:
            return unsolved_at(trial, best)
        detail = say(
            "the answer {point} has a greatest constraint of {greatest}.",
            point=shown(trial.answer),
            greatest=shown(trial.case.problem.cons(trial.answer).max(), 3),
        )
        return at_stage(trial, best, detail)

    # Of a run that misses, the course tells more.
    rank = Rank.CAUSE if 2 * sum(map(is_accurate, others)) > len(others) else Rank.SYMPTOM
    mark, code = 0.0, WRONG_METHOD
    if 2 * sum(_begins_well(trial, weights) for trial in others) > len(others):
        mark, code = LOOSE_SOLVES, "inner-unsolved"
        advice = say(
            "A solve of yours ends at a point that does not minimise the method's inner function."
        )
    text = say(
        "Only {count} of {cases} answers with an active constraint minimise an inner problem "
        "of this method. {advice}",
        count=answered - len(others),
        cases=answered,
        advice=advice,
    )
    verdict.fault(trials, mark, code, text, first_place(others, place), rank)


def _begins_well(trial: Trial, weights: Sequence[Weights]) -> bool:
    """It comes near the minimiser for a first t, and does not solve for the boundary."""
    near = (stage for each in weights for stage in passed_stages(trial, each, ANSWER_RESIDUAL))
    clear = abs(trial.case.problem.cons(trial.answer).max()) > CLEAR_OF_BOUNDARY * trial.eps
    if not clear or keeps_gradients_apart(trial):
        return False
    return any(1 / FIRST_T < stage.t < GROWTH * FIRST_T for stage in near)


def _note_unused_gradient(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """It only explains: these tasks do not mark calls."""
    if 2 * len(avoiding := list(filter(avoids_grad, trials))) <= len(trials):
        return
    if own_stencils(avoiding[0]):
        text = say(
            "You work out the derivative from differences of {oracle}, although {given} is given.",
            oracle="f",
            given="grad",
        )
        verdict.fault(avoiding, 1.0, "own-differences", text)
    else:
        text = say("Your inner solver does not use grad, although it is given.")
        verdict.fault(avoiding, 1.0, "gradient-unused", text)


def _name_mistake(
    verdict: Verdict,
    trials: Sequence[Trial],
    weights: Sequence[Weights],
    mistakes: Sequence[Mistake],
) -> bool:
    """Mistakes agree where every constraint ends at zero, so the one seen most often is named."""
    ends = [
        {t: end for t in trials if (end := _settles_under(t, each.formula, weights))}
        for each in mistakes
    ]
    if 2 * len(seen := max(ends, key=len, default={})) <= len(trials):
        return False
    likeliest = mistakes[list(map(len, ends)).index(len(seen))]
    place = first_place(seen, lambda trial: ended_at(trial, seen[trial]))
    verdict.fault(trials, 0.0, likeliest.code, likeliest.text, place)
    return True


def _settles_under(trial: Trial, mistaken: Weights, right: Sequence[Weights]) -> Stage | None:
    """The run ends away from x*, at a stage of this term or where the term alone is stationary,
    and at none of a right term."""
    problem, points = trial.case.problem, gradient_points(trial)[1]
    last = trial.answer[None] if trial.answered else points[-1:]
    if not len(last) or not abs(problem.f(last[0]) - problem.f(problem.minimiser)) > trial.eps:
        return None
    end, *others = (stage_at(trial, len(trial.log) - 1, last[0], w) for w in [mistaken, *right])
    if any(each.solved for each in others):
        return None
    own, at_solution = (push_of(trial, x, mistaken) for x in (last, problem.minimiser[None]))
    # A term that is zero all around, as far outside, has not drawn the run there.
    drawn = own.any() or np.abs(problem.cons(last[0])).min() <= trial.eps
    stationary = drawn and np.linalg.norm(own) < STAGE_RESIDUAL * np.linalg.norm(at_solution)
    return end if stationary or (end.solved and end.t > 0) else None


def _ends_on(trial: Trial, weights: Weights) -> bool:
    distance = abs(trial.case.problem.cons(trial.answer).max())
    residual = answer_fit(trial, weights).residuals[0]
    return bool(distance > ON_BOUNDARY * trial.eps and residual <= ANSWER_RESIDUAL)


def _is_whole(trial: Trial, weights: Weights) -> bool:
    """Its solves, each with a greater t, lead to an accurate point before the run's end."""
    ends = ends_of(trial, weights)
    for before, after in pairwise(each for each in ends if each.slope <= trial.eps):
        if not GROWTH < after.t / before.t < JUMP:
            return False
        if is_accurate(trial, after.point):
            return True
    return False


def _rival_stage(trial: Trial, rival: Weights) -> Place | None:
    """The minimiser of f itself is that of a penalty with t near 0, and shows no method."""
    stage = next((each for each in passed_stages(trial, rival) if each.t > 1 / GROWTH), None)
    if stage is None:
        return None
    detail = say(
        "at {point} the greatest constraint is {greatest}. This is the minimiser of the quadratic "
        "penalty function for t ≈ {t}.",
        point=shown(stage.point),
        greatest=shown(trial.case.problem.cons(stage.point).max(), 3),
        t=stage.t,
    )
    return at_stage(trial, stage, detail)
