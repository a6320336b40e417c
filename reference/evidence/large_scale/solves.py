"""A run of truncated Newton as its solves: the products at each iterate, and the step after."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from reference.arrays import Vector
from reference.evidence.differences import own_derivatives, plain_log
from reference.evidence.iterates.models import REBUILT
from reference.evidence.iterates.path import SHORTEST_STEP, moving
from reference.evidence.iterates.rays import along_rays
from reference.evidence.iterates.reading import meets_eps, path_of
from reference.evidence.iterates.searches import arrival
from reference.evidence.large_scale.inner import Inner, Product, conjugate_gradients, other_krylov
from reference.evidence.large_scale.lines import (
    ALONG,
    aimed_path,
    angle,
    ends_without_a_step,
    tolerances,
)
from reference.evidence.trial import Trial, per_trial

# For each variable. Conjugate gradients reach rounding within two, and code may ask twice in each.
MOST_PRODUCTS = 8
# Safeguards take a curvature or a slope under some small number for none.
NEGLIGIBLE = 1e-8
# A first direction and its iterate, each asked for twice, make four products along one line.
MOST_ALIKE = 5
# Of the gradient. With a residual this short, the vectors that follow do not matter.
SETTLED = 1e-6
# After this many steps that depart, the rest of a run is not worth reading.
PATIENCE = 4


@dataclass(frozen=True)
class Solve:
    number: int
    point: Vector
    gradient: Vector
    calls: list[int]
    """All its calls to `hessvec`."""
    products: list[Product]
    """The different ones with a vector other than 0."""
    elsewhere: int | None
    """The first call that is not at the point."""
    step: Vector | None
    """None where the run ends within the solve."""
    inner: Inner
    stuck: int | None = None
    """The call from which the products keep to one line, although the system is not solved."""
    follows: bool = False
    share: float = math.nan
    """Of the gradient's length: the residual that the step's direction leaves."""
    refused: float = math.nan
    """The least such share at which the solve did not stop."""


def newton_iterates(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    """A `Reader` of iterates: the ends of line searches, and the points with both a gradient and a
    product, since Newton's steps may lie on one line."""
    points, tried = along_rays(trial)
    ends = {x.tobytes() for x in points}
    multiplied = {x.tobytes() for x in trial.log.points("hessvec")} - ends
    sloped = plain_log(trial).points("grad")
    if not any(x.tobytes() in multiplied for x in sloped):
        return points, tried
    return moving([x for x in sloped if x.tobytes() in multiplied or x.tobytes() in ends]), []


@per_trial
def solves_of(trial: Trial) -> list[Solve]:
    path, log = aimed_path(trial), trial.log.calls
    if not len(path.points):
        return []
    asked = [index for index, call in enumerate(log) if call.oracle == "hessvec"]
    whole, count = path_of(trial), len(path)
    steps: list[Vector | None] = list(path.steps)
    arrivals = [arrival(trial, x) for x in path.points[1:]]
    if ends_without_a_step(trial):
        steps.append(None)
        arrivals.append(arrival(trial, whole.points[count + 1]) if count < len(whole) else None)
    cuts = [0, *(len(asked) if at is None else bisect_left(asked, at) for at in arrivals)]
    allowed, solves, patience = [*tolerances(path).tolist(), ALONG], [], PATIENCE
    for k, step in enumerate(steps):
        x, calls = path.points[k], asked[cuts[k] : cuts[k + 1]]
        products, elsewhere = _products(trial, calls, x)
        if elsewhere and _goes_back(trial, x, elsewhere):
            calls, step, elsewhere = calls[: calls.index(elsewhere)], None, None
        if step is None and not calls:
            break
        solve = Solve(k + 1, x, path.gradients[k], calls, products, elsewhere, step, Inner([], []))
        doubt = REBUILT if own_derivatives(trial) else 0.0
        solve = _read(solve, path.steps[k - 1] if k else None, allowed[k], doubt)
        solves.append(_with_stuck(trial, solve))
        if step is None or not (patience := patience - (not solves[-1].follows)):
            break
    return solves


def _goes_back(trial: Trial, x: Vector, product: int) -> bool:
    """A path leaves out points that come again or run away, so a failed run is read up to one."""
    since = trial.log.calls[arrival(trial, x) : product]
    there = trial.log.calls[product].point
    again = any(call.oracle == "grad" and np.array_equal(call.point, there) for call in since)
    return again and not meets_eps(trial)


def _products(trial: Trial, calls: list[int], x: Vector) -> tuple[list[Product], int | None]:
    products: dict[bytes, Product] = {}
    for index in calls[: MOST_PRODUCTS * x.size]:
        call = trial.log.calls[index]
        if not np.abs(call.point - x).max() <= SHORTEST_STEP:
            return list(products.values()), index
        if (vector := np.asarray(call.second)).any():
            products.setdefault(vector.tobytes(), Product(index, vector, np.asarray(call.value)))
    return list(products.values()), None


def _with_stuck(trial: Trial, solve: Solve) -> Solve:
    inner, log, alike = solve.inner, trial.log.calls, 0
    # A solve that turns after each product has few besides those that were followed.
    if len(solve.calls) - len(inner.followed) < MOST_ALIKE or inner.bent:
        return solve
    end = inner.stray.product.call if inner.stray else math.inf
    for before, call in pairwise(solve.calls[: MOST_PRODUCTS * solve.point.size]):
        vectors = np.asarray(log[before].second), np.asarray(log[call].second)
        alike = alike + 1 if call == before + 1 <= end and angle(*vectors) <= ALONG else 0
        if alike == MOST_ALIKE and inner.shares[-1] > SETTLED:
            return replace(solve, stuck=call - alike + 1, follows=False)
    return solve


def _read(solve: Solve, previous: Vector | None, allowed: float, doubt: float) -> Solve:
    """By the start that explains the step, or else by the one that gets furthest."""
    g, step, readings = solve.gradient, solve.step, []
    for start in (0, 1, -1) if solve.products else (0,):
        inner = conjugate_gradients(solve.products, g, start, doubt)
        readings.append(reading := replace(solve, inner=inner))
        if inner.stray or solve.elsewhere is not None or not solve.products:
            continue
        if inner.bent:
            # A warm start along the gradient reads as a first product too.
            warm = (conjugate_gradients(solve.products, g, each, doubt) for each in (1, -1))
            inner = next((each for each in (inner, *warm) if each.goes_on), inner)
        if step is None or inner.bent:
            return replace(reading, inner=inner, follows=True)
        if (k := _iterate_taken(inner, g, step, previous, allowed)) is not None:
            refused = min(inner.shares[:k], default=math.inf)
            return replace(reading, follows=True, share=inner.shares[k], refused=refused)
        if _is_safeguarded(reading, step, allowed):
            return replace(reading, follows=True)
    if step is not None and (share := other_krylov(solve.products, g, step, allowed)) >= 0:
        return replace(readings[0], follows=solve.elsewhere is None, share=share)
    return max(readings, key=lambda each: [product.call for product, _ in each.inner.followed[-1:]])


def _iterate_taken(
    inner: Inner, g: Vector, step: Vector, previous: Vector | None, allowed: float
) -> int | None:
    """The last, or the one before it: a loop may ask for its product before it tests."""
    last = len(inner.iterates) - 1
    for k in range(last, max(last - 2, -1), -1):
        if angle(step, inner.iterates[k]) <= allowed:
            known = min(angle(step, v) for v in (g, previous) if v is not None) <= allowed
            # A warm start may be taken as it is, but only if it has cut the residual.
            if k or (known and inner.shares[0] < 1):
                return k
    return None


def _is_safeguarded(solve: Solve, step: Vector, allowed: float) -> bool:
    """The antigradient in place of a doubtful direction, or Steihaug's stop at a radius."""
    inner, g = solve.inner, solve.gradient
    if not inner.followed:
        return False
    _, vector, image = inner.followed[-1][0]
    doubtful = vector.dot(image) <= NEGLIGIBLE or g.dot(inner.iterates[-1]) >= -NEGLIGIBLE
    # A solve that is made again with a smaller radius may stop on its very first stretch.
    first = 0 if len(solve.calls) > len(solve.products) else 1
    return bool(doubtful and angle(step, g) <= allowed) or inner.passes(step, allowed, first)
