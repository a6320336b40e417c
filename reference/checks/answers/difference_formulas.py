"""Why a gradient or a Hessian by differences is wrong, from its entries and the steps in the log.

`part` is 0 for the gradient and 1 for the Hessian.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from reference.arrays import Matrix, Objective, Vector
from reference.checks.answers.mismatch import (
    Pair,
    cause,
    constant_factor,
    mostly,
    pattern,
    within,
    wrong_block,
)
from reference.checks.course import Course
from reference.checks.places import Place, shown
from reference.checks.verdict import Rank
from reference.evidence.offsets import offsets_of, step_sizes
from reference.evidence.trial import Trial
from reference.text import Text, say

# A formula or a term explains an answer if it leaves this share of the error.
FIT = 0.1
# Trying a formula takes up to 100 values of f, so only this many cases and steps are tried.
CASES_TRIED, STEPS_TRIED = 5, 3
# With fewer entries for each weight, any error is a sum of the terms.
ENTRIES_PER_WEIGHT = 3
# Of f: four values, each a few roundings off.
ROUNDING = 16 * np.finfo(float).eps
# No difference formula goes this far: the functions bend within a distance of 1.
FAR = 0.5
# Of the right size. A term of the next order is this small for any usable step.
VANISHING = 0.01

WRONG = (say("The gradient is wrong."), say("The Hessian is wrong."))
Formula = Callable[[Objective, Vector, Vector], Vector | Matrix]


def explain(part: int, tolerance: float, trials: Sequence[Trial]) -> Course | None:
    pairs = [Pair(t, t.answer[part], t.case.expected[part], tolerance) for t in trials]
    found = (
        _public_first(map(_drifting, trials))
        or _truncated(part, pairs)
        or _rounded(part, pairs)
        or constant_factor(pairs)
        or _uncancelled(part, pairs)
        or misplaced(trials)
        or pattern(pairs)
        or _vanishing(pairs)
    )
    if found is None:
        return None
    return found._replace(text=say("{problem} {advice}", problem=WRONG[part], advice=found.text))


def _forward(f: Objective, x: Vector, h: Vector) -> Vector:
    return np.array([f(x + move) - f(x) for move in np.diag(h)]) / h


def _backward(f: Objective, x: Vector, h: Vector) -> Vector:
    return _forward(f, x, -h)


def _central(f: Objective, x: Vector, h: Vector) -> Vector:
    return (_forward(f, x, h) + _backward(f, x, h)) / 2


def _corner(f: Objective, x: Vector, h: Vector, k: Vector) -> Matrix:
    ahead = np.array([[f(x + u + v) - f(x + u) for v in np.diag(k)] for u in np.diag(h)])
    return np.asarray((ahead / k - _forward(f, x, k)) / h[:, None])


def _two_corners(f: Objective, x: Vector, h: Vector) -> Matrix:
    """With the three-point formula on the diagonal."""
    matrix = (_corner(f, x, h, h) + _corner(f, x, -h, -h)) / 2
    np.fill_diagonal(matrix, (_forward(f, x, h) - _backward(f, x, h)) / h)
    return matrix


def _four_corners(f: Objective, x: Vector, h: Vector) -> Matrix:
    return np.asarray(np.mean([_corner(f, x, s * h, t * h) for s in (1, -1) for t in (1, -1)], 0))


_ONE_SIDED = (
    "one-sided",
    say("Its entries are those of one-sided differences, whose error is of the order of the step."),
)
_TOO_WIDE = (
    "step-too-long",
    say("Its entries are those of central differences, with a step too long for this accuracy."),
)
_FORMULAS: tuple[Sequence[tuple[Formula, tuple[str, Text]]], ...] = (
    ((_forward, _ONE_SIDED), (_backward, _ONE_SIDED), (_central, _TOO_WIDE)),
    (
        (lambda f, x, h: _corner(f, x, h, h), _ONE_SIDED),
        (lambda f, x, h: _corner(f, x, -h, -h), _ONE_SIDED),
        (_two_corners, _TOO_WIDE),
        (_four_corners, _TOO_WIDE),
    ),
)


def _noise(part: int, pair: Pair, h: Vector) -> float:
    """The most that rounding adds to the error."""
    case = pair.trial.case
    x = case.arguments["x"]
    size = abs(case.problem.f(x)) + np.abs(case.expected[0]) @ np.abs(x) + 1
    return float(ROUNDING * size / h.min() ** (part + 1))


def _with_step(found: Course, steps: dict[Trial, Vector]) -> Course:
    step = say("Your step is {step}.", step=float(steps[found.place.trial].min()))
    detail = say("{problem} {advice}", problem=found.place.detail, advice=step)
    return found._replace(place=Place(found.place.trial, None, detail))


def _truncated(part: int, pairs: Sequence[Pair]) -> Course | None:
    pairs = sorted(pairs, key=lambda pair: pair.trial.case.hidden)[:CASES_TRIED]
    for formula, (code, text) in _FORMULAS[part]:
        steps = {}
        for pair in pairs:
            case, error = pair.trial.case, np.linalg.norm(pair.own - pair.right)
            for h in step_sizes(pair.trial, part + 1)[:STEPS_TRIED]:
                if h.max() <= 2 * FAR and _noise(part, pair, h) < error:
                    given = formula(case.problem.f, case.arguments["x"], h)
                    if np.linalg.norm(pair.own - given) <= FIT * error:
                        steps[pair.trial] = h
        if mostly([*steps], pairs) or len(steps) == len(pairs):
            return _with_step(cause(code, text, [p for p in pairs if p.trial in steps]), steps)
    return None


def _rounded(part: int, pairs: Sequence[Pair]) -> Course | None:
    steps = {
        pair.trial: h
        for pair in pairs
        for h in step_sizes(pair.trial, part + 1)[:1]
        if np.linalg.norm(pair.own - pair.right) <= _noise(part, pair, h)
    }
    if not mostly([*steps], pairs) and len(steps) < len(pairs):
        return None
    text = say("Its step is so short that the rounding of f can make the whole error.")
    return _with_step(cause("step-too-short", text, [p for p in pairs if p.trial in steps]), steps)


def _leftovers(part: int, pair: Pair, h: Vector) -> Iterator[list[np.ndarray]]:
    """The terms of Taylor's series, by order, that a right formula cancels in each entry."""
    case = pair.trial.case
    value, (gradient, hessian) = case.problem.f(case.arguments["x"]), case.expected
    if not part:
        yield [value / h]
        return
    area, diagonal = np.outer(h, h), np.eye(h.size)
    above = np.triu(np.ones_like(area), 1)
    yield [value / area * diagonal, value / area * (1 - diagonal)]
    # A mirrored entry takes its terms from the other triangle.
    for term, places in (
        (gradient * h, (above, above.T, diagonal)),
        (np.diag(hessian) * h**2, (above, above.T)),
    ):
        yield [side / area * place for side in (term[:, None], term[None, :]) for place in places]


_UNCANCELLED = (
    say("The value of f at x does not cancel in your differences, and is divided by the step."),
    say("The first derivatives do not cancel in your differences, and are divided by the step."),
    say("The second derivatives along the axes do not cancel in your mixed differences."),
)


def _uncancelled(part: int, pairs: Sequence[Pair]) -> Course | None:
    """Fits the errors by the terms of one order, with the same weights in every case."""
    block = wrong_block(pairs)
    usable = [(pair, sizes[0]) for pair in pairs if (sizes := step_sizes(pair.trial))]
    if not mostly(usable, pairs):
        return None
    gaps = [(pair.own - pair.right).ravel() for pair, _ in usable]
    errors = [gap / np.linalg.norm(gap) for gap in gaps]
    orders = zip(*(_leftovers(part, pair, h) for pair, h in usable), strict=True)
    for terms, text in zip(orders, _UNCANCELLED, strict=False):
        bases = [
            np.transpose([(term * block.entries(pair)).ravel() for term in own])
            / np.linalg.norm(gap)
            for (pair, _), own, gap in zip(usable, terms, gaps, strict=True)
        ]
        basis, error = np.concatenate(bases), np.concatenate(errors)
        if not (np.isfinite(basis).all() and np.isfinite(error).all()):
            return None
        weights, _, rank, _ = np.linalg.lstsq(basis, error, rcond=None)
        fitting = [
            pair
            for (pair, _), rows, own in zip(usable, bases, errors, strict=True)
            if np.linalg.norm(rows @ weights - own) <= FIT
        ]
        if mostly(fitting, pairs) and np.count_nonzero(error) > ENTRIES_PER_WEIGHT * rank:
            return cause("terms-left", within(block, text), fitting)
    return None


def _vanishing(pairs: Sequence[Pair]) -> Course | None:
    tiny = [p for p in pairs if np.linalg.norm(p.own) < VANISHING * np.linalg.norm(p.right)]
    text = say("Its entries are nearly zero: the derivative itself cancels, or is scaled away.")
    return cause("zero-entries", text, tiny) if mostly(tiny, pairs) else None


def misplaced(trials: Sequence[Trial]) -> Course | None:
    """Calls that no difference formula makes, or an axis along which there are none."""
    for read in (_far, _unmoved):
        found = [course for trial in trials if (course := read(trial))]
        if 2 * len(found) > len(trials):
            return _public_first(found)
    return None


def _public_first(found: Iterable[Course | None]) -> Course | None:
    return min(filter(None, found), key=lambda each: each.place.trial.case.hidden, default=None)


def _at_call(trial: Trial, wrong: np.ndarray, code: str, text: Text) -> Course | None:
    if not wrong.any():
        return None
    call = int(np.argmax(wrong))
    detail = say(
        "call {number} is {offset} away from x = {x}.",
        number=call + 1,
        offset=shown(offsets_of(trial)[call], 3),
        x=shown(trial.case.arguments["x"]),
    )
    return Course(code, text, Place(trial, None, detail, (call,)), Rank.CAUSE)


def _far(trial: Trial) -> Course | None:
    far = ~(np.abs(offsets_of(trial)).max(axis=1) <= FAR)
    return _at_call(trial, far, "far-from-x", say("You call f at points that are far from x."))


def _drifting(trial: Trial) -> Course | None:
    """It spoils every entry, so it comes before whatever the entries show."""
    text = say("Your calls move three or more coordinates from x at once. No entry needs over two.")
    offsets = offsets_of(trial)
    drifted = (np.count_nonzero(offsets, axis=1) > 2) & (np.abs(offsets).max(axis=1) <= FAR)
    return _at_call(trial, drifted, "point-drifts", text)


def _unmoved(trial: Trial) -> Course | None:
    still = ~offsets_of(trial).any(axis=0)
    if not still.any():
        return None
    x = trial.case.arguments["x"]
    detail = say(
        "no call moves coordinate {number} of x = {x}.",
        number=int(np.argmax(still)) + 1,
        x=shown(x),
    )
    if (x[still] == 0).all() and not still.all():
        text = say("Your step is zero along an axis where x is zero.")
    else:
        text = say("Along some axis your step is zero, or too short to change x.")
    return Course("zero-step", text, Place(trial, None, detail), Rank.CAUSE)
