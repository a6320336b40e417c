"""An inner solver that moves on without the gradient at its new point."""

import numpy as np

from reference.checks.constrained.standstill import at_search
from reference.checks.constrained.stuck_search import Inner, inner_gradient
from reference.checks.course import Course
from reference.checks.places import shown, told_apart
from reference.checks.verdict import Rank
from reference.evidence.constrained.searches import (
    FEWEST_TRIALS,
    WIDEST_PROBE,
    gradient_points,
    searches_from,
)
from reference.evidence.iterates.path import cosines
from reference.evidence.trial import Trial
from reference.text import say

# A search that asks for the gradient at its trials keeps one direction for fewer of them.
LONGEST_ROW = 20
# Cosines: of two directions that differ by rounding, and of two gradients that clearly differ.
SAME_HEADING, TURNED = 1 - 1e-10, 0.99


def only_beside(trial: Trial) -> Course | None:
    """After the first move it asks for the probes of a Hessian, and not for their centre."""
    points = gradient_points(trial)[1]
    for search in searches_from(trial, 0, most=1):
        if search.end is None or not len(search.tried) or search.reaches[-1] <= WIDEST_PROBE:
            continue
        reached = search.tried[-1]
        offsets = points - reached
        probes = (np.count_nonzero(offsets, axis=1) == 1) & (
            np.abs(offsets).max(axis=1) <= WIDEST_PROBE
        )
        if offsets.any(axis=1).all() and probes.sum() >= reached.size:
            point, beside = told_apart(reached, points[probes][0])
            detail = say(
                "your search ends at {point}, and grad is asked for at {beside}.",
                point=point,
                beside=beside,
            )
            text = say("Your code asks for the gradient beside its new point, and never at it.")
            return Course("stale-point", text, at_search(trial, search, detail, ()), Rank.CAUSE)
    return None


def same_direction(trial: Trial, inner: Inner) -> Course | None:
    """Every search has the first one's direction, for long or until one accepts no step."""
    searches, term, t = searches_from(trial, 0, LONGEST_ROW), inner.terms[0], inner.first_t
    failed = (k for k, s in enumerate(searches) if s.collapsed and s.variety >= FEWEST_TRIALS)
    last = next(failed, LONGEST_ROW - 1)
    if not t or not 0 < last < len(searches):
        return None
    steps = np.array([each.first_step for each in searches[: last + 1]])
    gradients = np.array([inner_gradient(trial, s.start, term, t) for s in searches[: last + 1]])
    turned = np.flatnonzero(cosines(gradients, gradients[:1]) < TURNED)
    if not turned.size or not (cosines(steps, steps[:1]) > SAME_HEADING).all():
        return None
    detail = say(
        "from {start} your code searches along {heading}, as it did from {first}.",
        start=shown(searches[turned[0]].start),
        heading=shown(steps[0] / np.linalg.norm(steps[0]), 3),
        first=shown(searches[0].start),
    )
    text = say("Your code keeps the direction of its first step, although the gradient changes.")
    return Course("stalls", text, at_search(trial, searches[turned[0]], detail, ()), Rank.CAUSE)
