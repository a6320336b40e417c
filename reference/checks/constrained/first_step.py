"""Slips that the first steps of an inner solver show: in the formula of its gradient, or in the
points at which it asks."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from reference.arrays import Matrix
from reference.checks.constrained import wrong_points
from reference.checks.constrained.feasibility import is_accurate
from reference.checks.constrained.inner_course import ignores_its_search
from reference.checks.constrained.standstill import at_search
from reference.checks.course import Course
from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import Rank, Verdict
from reference.evidence.constrained.opening import Opening, first_search, opening_of
from reference.evidence.constrained.searches import own_stencils, step_at
from reference.evidence.trial import Trial
from reference.methods.constraint_terms import Term
from reference.text import Text, say

# A wrong formula can end near the solution by luck.
WRONG_FORMULA, REFUSED_STEP = 0.5, 0.85
# As a share of the term's part in a Newton-like matrix. The fit's own error leaves under 1e-9.
NEGLIGIBLE = 1e-7
# The term's factors in the gradient and in the matrix are each known to a per cent.
SAME_T = 0.03
WRONG_TERM = "wrong-term"

_SLIPS = {
    (-1, 0): ("term-ignored", say("Your first direction leaves out the constraints' term.")),
    (0, -1): ("objective-ignored", say("Your first direction leaves out the gradient of f.")),
    (-1, 1): ("term-sign", say("Your first direction has the constraints' term reversed.")),
    (1, -1): ("objective-sign", say("Your first direction has the gradient of f reversed.")),
    (1, 1): ("climbs", say("Your first new point lies uphill, along the inner gradient.")),
}
_HOLDING = say(
    "Your first direction has a part from constraints that hold, where the penalty is zero."
)


def _negative_part(c: Matrix) -> Matrix:
    return np.minimum(c, 0)


def _at_least_one(c: Matrix) -> Matrix:
    return np.maximum(c, 1)


def _violated(c: Matrix) -> Matrix:
    return np.where(c > 0, 1.0, 0.0)


def judge_first_steps(
    verdict: Verdict, trials: Sequence[Trial], term: Term, opening: Opening | None
) -> None:
    """A slip that no right method has costs marks. Others only explain the runs that miss."""
    if term.interior and (found := wrong_points.values_only_outside(trials)):
        verdict.fault(trials, WRONG_FORMULA, *found)
        return
    slip, first_t = (_wrong_mix(opening), opening.first_t(term)) if opening else (None, None)
    if opening and slip and slip.code in ("term-sign", "matrix-sign") and _by_chance(opening):
        slip = _equal_weights(trials, term) or _wrong_term(opening) or slip
    slip = slip and (missing_term(opening) or slip)
    if opening and slip and opening.sure and opening.of_f * opening.of_term < 0:
        verdict.fault(trials, WRONG_FORMULA, *slip)
        return
    if missed := [trial for trial in trials if not is_accurate(trial)]:
        found = wrong_points.stale_argument(trials) or wrong_points.off_the_line(trials) or slip
        if not (found or first_t):
            found = _unused(trials, term) or _holding(trials, term)
        if found:
            verdict.fault(missed, 1.0, *found)
            return
    ordered = sorted(trials, key=lambda trial: trial.case.hidden)
    if found := next(filter(None, (ignores_its_search(trial, term) for trial in ordered)), None):
        verdict.fault(trials, REFUSED_STEP, *found)


def missing_term(opening: Opening | None) -> Course | None:
    """The matrix has the term and the gradient does not. What the fit leaves in its place is
    error, and shows neither a sign nor a t."""
    if not (opening and abs(opening.of_term) < NEGLIGIBLE * abs(opening.of_matrix)):
        return None
    slip = _wrong_mix(opening._replace(of_term=0.0))
    return slip if slip and slip.code == "term-ignored" else None


def _unused(trials: Sequence[Trial], term: Term) -> Course | None:
    """One of the two gradients is never asked for, although the other is where both count."""

    def place(given: str, trial: Trial) -> Place | None:
        for k, call in enumerate(trial.log.calls[: wrong_points.FIRST_CALLS]):
            counts = given == "cons_jac" or term.weights(trial.case.problem.cons(call.point)).any()
            if call.oracle == given and counts:
                detail = say(
                    "your code asks for {oracle} at {point}.", oracle=given, point=shown(call.point)
                )
                return Place(trial, step_at(trial, k) + 1, detail, (k,))
        return None

    for unused, given, code in (
        ("grad", "cons_jac", "objective-ignored"),
        ("cons_jac", "grad", "term-ignored"),
    ):
        if any(trial.log.to(unused) for trial in trials) or all(map(own_stencils, trials)):
            continue
        if at := first_place(trials, partial(place, given)):
            text = say(
                "Your code never asks for {oracle}, which the inner gradient needs.", oracle=unused
            )
            return Course(code, text, at, Rank.CAUSE)
    return None


def _wrong_mix(opening: Opening) -> Course | None:
    mix = np.array([opening.of_f, opening.of_term])
    if np.isnan(mix).any():
        return None
    trial = opening.showing[0]
    search = first_search(trial)
    # A search that brackets the minimum may look backwards first.
    if not search or ((search.tried - search.start) @ search.first_step < 0).any():
        return None
    if slip := _SLIPS.get((int(np.sign(mix[0])), int(np.sign(mix[1])))):
        detail = say(
            "It is built from {of_f} times the gradient of f and {of_term} times that of the sum "
            "over the constraints. In the antigradient both factors are negative.",
            of_f=shown(mix[0] / np.abs(mix).max(), 3),
            of_term=shown(mix[1] / np.abs(mix).max(), 3),
        )
        place = _first_heading(trial, detail, cited=slip[0] != "climbs")
        return Course(*slip, place, Rank.CAUSE) if place else None
    if opening.of_matrix < 0:
        text = say(
            "Your first direction is that of a Newton-like step whose matrix has the constraints' "
            "part reversed."
        )
        detail = say("In the method that part adds curvature.")
        place = _first_heading(trial, detail, cited=False)
        return Course("matrix-sign", text, place, Rank.CAUSE) if place else None
    return None


def _by_chance(opening: Opening) -> bool:
    """With two factors for the term, any mix of two constraints' gradients fits. A step that
    really has the term in its matrix has the same t there as in its gradient."""
    if not abs(opening.of_matrix) > 0 or any(_values(trial).max() < 0 for trial in opening.showing):
        return False
    same = math.isclose(abs(opening.of_term), abs(opening.of_f * opening.of_matrix), rel_tol=SAME_T)
    return not same and sum(_violated(_values(trial)).sum() for trial in opening.showing) <= 2


def _values(trial: Trial) -> Matrix:
    return np.asarray(trial.case.problem.cons(trial.case.arguments["x0"]))


def _with_values(trial: Trial) -> Place | None:
    remark = say("The constraints' values there are {values}.", values=shown(_values(trial)))
    return _first_heading(trial, remark, cited=False)


def _wrong_term(opening: Opening) -> Course | None:
    text = say("The constraints' part of your first direction is not the method's for any t.")
    place = first_place(opening.showing, _with_values)
    return Course(WRONG_TERM, text, place, Rank.CAUSE) if place else None


def _equal_weights(trials: Sequence[Trial], term: Term) -> Course | None:
    """It takes a start that violates two constraints by different amounts."""
    opening = None if term.interior else opening_of(trials, _violated, term.weights)
    if not (opening and opening.first_t(term) and opening.of_matrix == 0):
        return None
    telling = (t for t in opening.showing if len({c for c in _values(t) if c > 0}) > 1)
    text = say(
        "Your first direction gives each violated constraint the same weight. In the gradient of "
        "the penalty, that weight grows with the violation."
    )
    place = first_place(telling, _with_values)
    return Course(WRONG_TERM, text, place, Rank.CAUSE) if place else None


def _holding(trials: Sequence[Trial], term: Term) -> Course | None:
    def place(trial: Trial) -> Place | None:
        problem, x0 = trial.case.problem, trial.case.arguments["x0"]
        if problem.cons(x0).max() >= 0:
            return None
        detail = say(
            "Every constraint holds there, so the antigradient points along {right}.",
            right=shown(-problem.grad(x0) / np.linalg.norm(problem.grad(x0)), 3),
        )
        return _first_heading(trial, detail, cited=True)

    for weights in () if term.interior else (np.asarray, _negative_part, _at_least_one):
        fits = map(partial(opening_of, trials, weights), (None, term.weights))
        opening = next(filter(None, fits), None)
        if opening and abs(opening.of_term) > 0 and (at := first_place(opening.showing, place)):
            return Course("holding-constraints", _HOLDING, at, Rank.CAUSE)
    return None


def _first_heading(trial: Trial, remark: Text, *, cited: bool) -> Place | None:
    if not (search := first_search(trial)):
        return None
    detail = say(
        "from {start} your code searches along {heading}. {remark}",
        start=shown(search.start),
        heading=shown(search.first_step / np.linalg.norm(search.first_step), 3),
        remark=remark,
    )
    return at_search(trial, search, detail, (search.call,) if cited else ())
