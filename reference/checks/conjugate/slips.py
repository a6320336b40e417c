"""Reads the first wrong vector of a Krylov method, to say which part of the recurrence is off."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.checks.places import shown, told_apart
from reference.checks.verdict import WRONG_METHOD
from reference.evidence.iterates.products import PARALLEL, Products, parts_of, units, vectors_of
from reference.evidence.trial import Trial
from reference.methods.krylov import cg_run
from reference.text import Text, say

# A coefficient that is read back from a vector is good to 1e-9.
SAME = 1e-6
FIRST_VECTORS = 5


class Slip(NamedTuple):
    code: str
    text: Text
    detail: Text | None = None
    instead: Text | None = None
    """Is said in place of `text` where this run does not bear that out."""


Reading = Callable[[Trial, Products], Slip | None]
"""Is given a run that departs."""


def columns(trial: Trial, run: Products) -> Slip | None:
    vectors = vectors_of(trial)[run.later]
    axes = vectors[np.count_nonzero(vectors, axis=1) == 1]
    if not axes.any(axis=0).all():
        return None
    text = say("You multiply the axes, which rebuilds the matrix: that is another method.")
    return Slip(WRONG_METHOD, text)


def powers(trial: Trial, run: Products) -> Slip | None:
    calls = trial.log.calls[:FIRST_VECTORS]
    images, vectors = units(np.array([c.value for c in calls])), units(vectors_of(trial))
    cosines = np.sum(images[:-1] * vectors[1 : len(calls)], axis=1)
    if not (cosines.size and np.all(np.abs(cosines) >= PARALLEL)):
        return None
    text = say("You multiply each product again as it is, which gives the powers of the matrix.")
    return Slip(WRONG_METHOD, text)


def first_residual(trial: Trial, run: Products) -> Slip | None:
    """The directions are conjugate, but they start from another vector."""
    if run.found or len(run.later) < 2:
        return None
    a, vectors = trial.case.problem.curvature, vectors_of(trial)[run.later[:FIRST_VECTORS]]
    # A product with each iterate may lie between two directions, or one with the start before.
    for first, second in pairwise(vectors[:3]):
        in_plane = parts_of(second, first, a @ first) is not None
        if (
            in_plane
            and abs(first @ a @ second) <= SAME * (second @ a @ second * (first @ a @ first)) ** 0.5
        ):
            text = say("Your first direction is not the residual at x0.")
            own, right = told_apart(first, run.wanted[0])
            detail = say("it is {own}, and the residual is {right}.", own=own, right=right)
            return Slip("wrong-start", text, detail)
    return None


def cg_coefficients(trial: Trial, run: Products) -> Slip | None:
    """The vector is x + α·p or r − α·A·p + β·p, from the last right direction p."""
    if not (k := len(run.found)):
        return None
    problem, vectors, iterates = trial.case.problem, vectors_of(trial), cg_run(trial.case).iterates
    p, r, new = run.wanted[k - 1], -problem.grad(iterates[k - 1]), -problem.grad(iterates[k])
    image, vector = problem.curvature @ p, vectors[run.later[0]]
    alpha, beta = r @ r / (p @ image), new @ new / (r @ r)
    if iterates[k - 1].any() and (moved := parts_of(vector - iterates[k - 1], p)) is not None:
        slip = _wrong_alpha(moved[0], alpha)
        if parts_of(vector, p) is None:
            return slip
        # Beside so long a multiple of p neither an iterate nor a residual can be seen.
        return slip._replace(
            detail=None, instead=say("Your new vector lies along the last direction again.")
        )
    # Any vector in the plane of the first two splits in some way, so the length must vouch.
    scale = vectors[run.found[-1]] @ p / (p @ p)
    parts = parts_of(vector / scale, new, p)
    if parts is None or not math.isclose(abs(scale), 1, rel_tol=SAME):
        return None
    if math.isclose(parts[0], 1, rel_tol=SAME):
        own, right = told_apart(parts[1] if abs(parts[1]) > SAME * beta else 0.0, beta)
        detail = say(
            "the direction is made with β = {own}, where the method has {right}.",
            own=own,
            right=right,
        )
        if k == 1 and abs(parts[1]) <= SAME * beta:
            text = say("Your direction is the bare residual, as in steepest descent.")
            return Slip(WRONG_METHOD, text, detail)
        return Slip(
            "wrong-beta",
            say(
                "Your direction mixes the method's residual and the last direction in the "
                "wrong ratio."
            ),
            detail,
        )
    if k == 1:
        taken = parts[0] * alpha
        changed = r - taken * image
        if np.allclose(changed + changed @ changed / (r @ r) * p, vector / scale, SAME, 0):
            return _wrong_alpha(taken, alpha)
    return None


def _wrong_alpha(taken: float, alpha: float) -> Slip:
    own, right = told_apart(taken, alpha)
    detail = say(
        "your next vector is the one that α = {own} would give, where the method has {right}.",
        own=own,
        right=right,
    )
    text = say("Your direction is right, and the residual or the iterate after it is not.")
    return Slip("wrong-step", text, detail)


def lanczos_coefficients(trial: Trial, run: Products) -> Slip | None:
    """The vector is A·q less multiples of the last two. A right answer from such vectors comes
    from another basis, which is no slip."""
    if not run.found or (
        trial.answered and np.allclose(np.sort(trial.answer), trial.case.expected)
    ):
        return None
    a, vectors, last = trial.case.problem, vectors_of(trial), run.wanted[: len(run.found)][:-3:-1]
    image = a @ last[0]
    parts = parts_of(vectors[run.later[0]], image, *last)
    if parts is None or abs(parts[0]) * np.linalg.norm(image) <= SAME * np.linalg.norm(parts[1:]):
        return None
    taken, due = -parts[1:] / parts[0], last @ image
    length = float(np.linalg.norm(vectors[run.found[-1]]))
    if not math.isclose(length, 1) and math.isclose(taken[0], length**2 * due[0], rel_tol=SAME):
        text = say(
            "One of your vectors does not have unit length, and the next is built from it as if "
            "it had."
        )
        detail = say("the vector before this one is {length} long.", length=shown(length))
        return Slip("wrong-recurrence", text, detail)
    text = say("Your new vector is not orthogonal to the earlier ones.")
    return Slip("wrong-recurrence", text, _wrong_terms(taken, due, len(run.found)))


def _wrong_terms(taken: Vector, due: Vector, last: int) -> Text:
    """The vector's length is free, so a wrong multiple of A·q changes every factor. One term is
    blamed only if it is absent, or if the other is right."""
    taken = np.where(np.abs(taken) > SAME, taken, 0.0)
    off = ~np.isclose(taken, due, rtol=SAME, atol=SAME)
    blamed = off if off.sum() < off.size else taken == 0
    if blamed.any():
        term = int(np.argmax(blamed))
        own, right = told_apart(taken[term], due[term])
        return say(
            "it takes {own} times q{index} out of A·q{last}, where the method takes {right} times.",
            own=own,
            index=last - term,
            last=last,
            right=right,
        )
    factors = told_apart(*taken, *due)
    own, right = (
        f"A·q{last}"
        + "".join(f" − {x}·q{last - k}" for k, x in enumerate(each)).replace("− -", "+ ")
        for each in (factors[: taken.size], factors[taken.size :])
    )
    return say(
        "it lies along {own}, and the method's along {right}. Any of the terms may be the wrong "
        "one, the first included.",
        own=own,
        right=right,
    )
