"""Follows one solve of Newton's system through its products with the Hessian. Each step is worked
out from the run's own vector, so rounding does not pile up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.evidence.large_scale.lines import ALONG, angle

# Of the longest residual: what rounding leaves in a later one, with room to spare.
ROUNDING = 1e-11
# Below this share of the longest residual the vectors are noise, and the system is solved.
SOLVED = 1e-9


class Product(NamedTuple):
    call: int
    vector: Vector
    image: Vector


class Stray(NamedTuple):
    """The first product whose vector is not that of conjugate gradients."""

    product: Product
    due: Vector
    residual: Vector
    last: Vector | None
    """The direction before it, scaled so that the method's is the residual plus β times it."""


@dataclass
class Inner:
    iterates: list[Vector]
    shares: list[float]
    """At each iterate, the residual's length over the gradient's."""
    followed: list[tuple[Product, Vector]] = field(default_factory=list)
    """Each product that was the method's, with the method's vector."""
    stray: Stray | None = None
    bent: Product | None = None
    """The first along which the curvature is not positive."""
    goes_on: bool = False
    """Whether the product after that one is the next of conjugate gradients all the same."""

    def passes(self, point: Vector, allowed: float, first: int = 0) -> bool:
        """Whether the point lies between two iterates, from the `first` on. Steihaug's solve
        stops at such a point when it meets its radius."""
        for start, end in pairwise(self.iterates[first:]):
            way = (point - start).dot(end - start) / (end - start).dot(end - start)
            aside = np.linalg.norm(start + way * (end - start) - point)
            if ALONG < way < 1 - ALONG and aside <= allowed * np.linalg.norm(point):
                return True
        return False


def conjugate_gradients(products: Sequence[Product], g: Vector, start: int, doubt: float) -> Inner:
    """From 0, or from `start` times the first vector: code may solve for d or for −d. `doubt` is
    the share by which the run's own gradient may differ from g."""
    d, r, size = np.zeros_like(g), -g, math.sqrt(g.dot(g))
    if start:
        first, *products = products
        d, r = start * first.vector, r - start * first.image
    inner = Inner([d], [math.sqrt(r.dot(r)) / size])
    p, last, may_restart = r, None, False
    for later, each in enumerate(products, 1):
        _, v, image = each
        if not (left := inner.shares[-1] / max(1.0, *inner.shares)) > SOLVED:
            break
        allowed = ALONG + (ROUNDING + doubt) / left
        if may_restart and angle(v, p) > allowed >= angle(v, r):
            p = r
        if angle(v, p) > allowed:
            # A product with the iterate gives the residual afresh, to go on or to begin again.
            may_restart = angle(v, d) <= ALONG
            again = last is not None and angle(v, last) <= ALONG
            if may_restart or again or inner.passes(v, ALONG):
                continue
            inner.stray = Stray(each, p, r, last)
            break
        inner.followed.append((each, p))
        if not (bend := v.dot(image)) > 0:
            inner.bent = each
            inner.goes_on = any(_is_next(n.vector, each, r) for n in products[later : later + 1])
            break
        a = r.dot(v) / bend
        last = v * (r.dot(r) / r.dot(v))
        d, r = d + a * v, r - a * image
        p, may_restart = r - r.dot(image) / bend * v, False
        inner.iterates.append(d)
        inner.shares.append(math.sqrt(r.dot(r)) / size)
    return inner


def _is_next(vector: Vector, bent: Product, r: Vector) -> bool:
    """With the curvature as it is, or with its absolute value."""
    _, v, image = bent
    if not v.dot(image) < 0:
        return False
    residuals = (r + sign * r.dot(v) / v.dot(image) * image for sign in (-1, 1))
    return any(angle(vector, new + new.dot(new) / r.dot(v) * v) <= ALONG for new in residuals)


def other_krylov(products: Sequence[Product], g: Vector, step: Vector, allowed: float) -> float:
    """The share of the residual that is left, if the step is that of Lanczos's method or has the
    least residual, on vectors that begin as a Krylov space does. Otherwise NaN."""
    if len(products) < 2 or angle(products[0].vector, g) > ALONG:
        return math.nan
    vectors = np.array([each.vector for each in products]).T
    lengths = np.linalg.norm(vectors, axis=0)
    vectors, images = vectors / lengths, np.array([each.image for each in products]).T / lengths
    if not (np.isfinite(vectors).all() and np.isfinite(images).all()):
        return math.nan
    if (
        angle(images[:, 0], vectors[:, :2] @ np.linalg.lstsq(vectors[:, :2], images[:, 0])[0])
        > ALONG
    ):
        return math.nan
    for count in (len(products), len(products) - 1):
        v, w = vectors[:, :count], images[:, :count]
        for weights in (np.linalg.lstsq(v.T @ w, -g @ v)[0], np.linalg.lstsq(w, -g)[0]):
            if angle(step, v @ weights) <= allowed:
                return float(np.linalg.norm(w @ weights + g) / np.linalg.norm(g))
    return math.nan
