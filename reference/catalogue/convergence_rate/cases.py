"""Sequences of errors whose class and rate are known by construction."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from reference.arrays import Vector
from reference.cases import Case, Family, Label, Numbers, OrNone, Several

ANSWER = Several((Label(("sublinear", "linear", "superlinear", "quadratic")), OrNone(Numbers())))
LONG, MEDIUM, SHORT = (np.arange(1.0, length + 1) for length in (1000, 300, 100))
LEAST_LOG = math.log(1e-300)


def sequence(errors: Vector, rate_class: str, rate: float, description: str = "") -> Case:
    # One kind for all, since a family's name would be the answer.
    return Case("sequence", {"errors": errors}, ANSWER, None, (rate_class, rate), description)


def of_order(order: float, first: float, factor: float = 1.0) -> Vector:
    logs = [math.log(first)]
    while (following := math.log(factor) + order * logs[-1]) > LEAST_LOG:
        logs.append(following)
    return np.exp(logs)


def _power(rng: np.random.Generator) -> Case:
    return sequence(rng.uniform(0.5, 5) * LONG ** -rng.uniform(0.5, 2), "sublinear", 1.0)


def _fast_start(rng: np.random.Generator) -> Case:
    errors = rng.uniform(0.3, 0.6) ** LONG + rng.uniform(1e-4, 1e-3) / LONG
    return sequence(errors, "sublinear", 1.0)


def _linear(factor: Callable[[np.random.Generator], Vector | float], least: float) -> Family:
    def draw(rng: np.random.Generator) -> Case:
        q = rng.uniform(least, least + 0.04)
        return sequence(rng.uniform(0.5, 2) * factor(rng) * q**MEDIUM, "linear", q)

    return Family(draw)


def _factorial(rng: np.random.Generator) -> Case:
    return sequence(np.cumprod(rng.uniform(0.5, 1.5) / SHORT, dtype=float), "superlinear", 0.0)


def _between_orders(least: float, rng: np.random.Generator) -> Case:
    order = rng.uniform(least, least + 0.06)
    return sequence(of_order(order, rng.uniform(0.1, 0.5)), "superlinear", 0.0)


def _quadratic(rng: np.random.Generator) -> Case:
    return sequence(of_order(2, rng.uniform(0.1, 0.3), rng.uniform(0.5, 2.5)), "quadratic", 0.0)


HIDDEN = (
    _linear(lambda rng: 1.0, 0.21),
    _linear(lambda rng: 1.0, 0.85),
    Family(_power, 2),
    Family(_quadratic, 2),
    _linear(lambda rng: 2 + rng.uniform(1, 1.7) * (-1) ** MEDIUM, 0.7),
    Family(_factorial),
    _linear(lambda rng: MEDIUM, 0.35),
    *(Family(partial(_between_orders, least)) for least in (1.3, 1.6)),
    Family(_fast_start),
    _linear(lambda rng: rng.uniform(3, 6) ** (MEDIUM % 2), 0.5),
)
