"""The matrix that each common mistake gives, and what another wrong matrix shows."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case
from reference.checks.answers.mismatch import Pair, cause, in_proportion, mostly, pattern
from reference.checks.course import Course
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import Rank
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import say

TOLERANCE = 1e-6
# Far above the tolerance, and far below what a change of n or m does to a factor.
SAME_FACTOR = 1e-3


def _rescaled(case: Case, variance: float) -> Matrix:
    return variance * np.linalg.inv(case.problem.curvature)


def _squares(case: Case) -> float:
    return float(2 * case.problem.f(case.problem.minimiser))


def _points(case: Case) -> int:
    return len(case.problem.residual(case.problem.minimiser))


def _freedom(case: Case) -> int:
    return _points(case) - len(case.problem.minimiser)


_DIVISOR = say(
    "Your matrix is the one for a divisor of n or n − 1. Each fitted parameter uses up one degree "
    "of freedom."
)
_ROOT = say(
    "Your matrix is the one for the norm of the residuals in place of their sum of squares."
)
_HALF = say("The matrix is half the right one, as with half the sum of squares for a numerator.")

MISTAKES = (
    Mistake("degrees-of-freedom", _DIVISOR, lambda c: _rescaled(c, _squares(c) / _points(c))),
    Mistake("degrees-of-freedom", _DIVISOR, lambda c: _rescaled(c, _squares(c) / (_points(c) - 1))),
    Mistake("sum-of-squares", _ROOT, lambda c: _rescaled(c, _squares(c) ** 0.5 / _freedom(c))),
    Mistake("sum-of-squares", _HALF, lambda c: c.expected / 2),
    Mistake(
        "variance-missing",
        say("Your matrix is the inverse of JᵀJ alone, without the variance of the data."),
        lambda c: _rescaled(c, 1.0),
    ),
    Mistake(
        "entrywise-inverse",
        say(
            "Your matrix is the one for the inverse of each entry of JᵀJ. The formula has the "
            "inverse of the matrix."
        ),
        lambda c: _squares(c) / _freedom(c) / c.problem.curvature,
    ),
)


def explain(trials: Sequence[Trial]) -> Course | None:
    pairs = [Pair(trial, trial.answer, trial.case.expected, TOLERANCE) for trial in trials]
    if found := _elsewhere(trials):
        return found
    found = pattern(pairs)
    if not (scaled := in_proportion(pairs)):
        return found or _wrong_matrix(pairs)
    return (
        _wrong_variance(scaled) if np.ptp([p.factor()[0] for p in scaled]) > SAME_FACTOR else found
    )


def _elsewhere(trials: Sequence[Trial]) -> Course | None:
    def find(trial: Trial) -> Place | None:
        x, calls = trial.case.arguments["x"], trial.log.calls
        at_x = {call.oracle for call in calls if np.array_equal(call.point, x)}
        index = next((k for k, call in enumerate(calls) if call.oracle not in at_x), None)
        if index is None:
            return None
        point, fitted = told_apart(calls[index].point, x)
        detail = say(
            "you call {oracle} at {point}, and x is {x}.",
            oracle=calls[index].oracle,
            point=point,
            x=fitted,
        )
        return Place(trial, None, detail, (index,))

    place = first_place(trials, find)
    text = say("You take the residuals or the Jacobian at another point than the fit x.")
    return Course("wrong-point", text, place, Rank.CAUSE) if place else None


def _wrong_variance(pairs: Sequence[Pair]) -> Course:
    pair = min(pairs, key=lambda each: each.trial.case.hidden)
    case, factor = pair.trial.case, pair.factor()[0]
    divisors = np.array([_freedom(each.trial.case) / each.factor()[0] for each in pairs])
    if np.allclose(divisors, np.round(divisors), rtol=0, atol=1e-4) and np.round(divisors).all():
        code, text = "degrees-of-freedom", say("The sum of squares is not divided by n − m.")
        detail = say(
            "your matrix has the divisor {divisor}, with n = {n} residuals and m = {m} parameters.",
            divisor=shown(_freedom(case) / factor),
            n=_points(case),
            m=_points(case) - _freedom(case),
        )
    else:
        code = "wrong-variance"
        text = say("Your matrix is a multiple of the inverse of JᵀJ, but not by the variance.")
        variance = _squares(case) / _freedom(case)
        own, right = told_apart(factor * variance, variance)
        detail = say(
            "your factor is {own}. The sum of squares {squares} over n − m = {freedom} is {right}.",
            own=own,
            squares=shown(_squares(case)),
            freedom=_freedom(case),
            right=right,
        )
    return Course(code, text, Place(pair.trial, None, detail), Rank.CAUSE)


def _wrong_matrix(pairs: Sequence[Pair]) -> Course | None:
    normal = [pair._replace(right=pair.trial.case.problem.curvature) for pair in pairs]
    if in_proportion(normal):
        text = say("Your matrix is a multiple of JᵀJ, and not of its inverse.")
        return cause("not-inverted", text, pairs)
    skew = [pair for pair in pairs if np.linalg.norm(pair.own - pair.own.T) > pair.slack]
    if mostly(skew, pairs):
        text = say("Your matrix is not symmetric, so it is no multiple of the inverse of JᵀJ.")
    elif mostly([pair for pair in pairs if not in_proportion([pair, pair])], pairs):
        text = say(
            "Your matrix is no multiple of the inverse of JᵀJ, so the variance alone cannot be "
            "at fault."
        )
    else:
        return None
    return cause("wrong-inverse", text, pairs)
