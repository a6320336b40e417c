"""Points inside and outside each of the five sets."""

from functools import partial
from typing import Any

import numpy as np

from reference.cases import Case, Family, Numbers
from reference.catalogue.projections import solver
from reference.problems.smooth import direction, rotation


def _case(kind: str, description: str = "", **given: Any) -> Case:
    arguments = {
        name: float(value) if name == "radius" else np.array(value, float)
        for name, value in given.items()
    }
    function = f"project_{kind}"
    nearest = getattr(solver, function)(**arguments)
    return Case(kind, arguments, Numbers(nearest.shape), None, nearest, description, function)


def _ball(reach: float, rng: np.random.Generator) -> Case:
    n, radius = int(rng.integers(2, 8)), rng.uniform(1.5, 4)
    centre = rng.uniform(-3, 3, n)
    a = centre + reach * rng.uniform(0.8, 1.2) * radius * direction(rng, n)
    return _case("ball", a=a, centre=centre, radius=radius)


def _orthant(rng: np.random.Generator) -> Case:
    return _case("orthant", a=rng.permutation([0, -rng.uniform(1, 3), *rng.normal(size=6)]))


def _box(rng: np.random.Generator) -> Case:
    lower = rng.uniform(-3, 1, 8)
    upper = lower + rng.uniform(0.5, 3, 8)
    a = lower + (upper - lower) * np.array([-0.5, 1.5, 0.5, *rng.uniform(-1, 2, 5)])
    lower[3:5], upper[4:6] = -np.inf, np.inf
    order = rng.permutation(8)
    return _case("box", a=a[order], lower=lower[order], upper=upper[order])


def _affine(m: int, rng: np.random.Generator) -> Case:
    n = m + int(rng.integers(1, 5))
    rows = (rotation(rng, m) * rng.uniform(1.5, 5, m)) @ rotation(rng, n)[:m]
    return _case("affine", a=rng.normal(0, 2, n), A=rows, b=rng.normal(0, 2, m))


def _monotone(trend: float, rng: np.random.Generator) -> Case:
    n = int(rng.integers(15, 31))
    a = np.linspace(0, trend, n) + rng.normal(size=n)
    # A rise and then a drop: the merged block falls below several of those before it.
    k = int(rng.integers(3, n - 4))
    a[k : k + 4] = a[:k].max() + np.array([1, 2, 3, -rng.uniform(6, 9)])
    return _case("monotone", a=a)


PUBLIC = (
    _case("ball", "‖x − (1, 1)‖ ≤ 2.5", a=(4, 5), centre=(1, 1), radius=2.5),
    _case("orthant", "x ≥ 0", a=(-1, 2)),
    _case("box", "0 ≤ x₁ ≤ 1, x₂ ≥ 0", a=(2, 3), lower=(0, 0), upper=(1, np.inf)),
    _case("affine", "x₁ + x₂ = 1", a=(2, 1), A=[[1, 1]], b=[1]),
    _case("monotone", "x₁ ≤ x₂ ≤ x₃ ≤ x₄", a=(3, 4, -1, 5)),
    _case("ball", "‖x − (1, 0, −1)‖ ≤ 3.5", a=(3, 3, 5), centre=(1, 0, -1), radius=3.5),
    _case("orthant", "x ≥ 0", a=(3, 0, -2)),
    _case("box", "x₁ ≤ 1, 0 ≤ x₂, x₃ ≤ 2", a=(-4, 3, -1), lower=(-np.inf, 0, 0), upper=(1, 2, 2)),
    _case("affine", "x₁ + x₂ = 1, x₂ + x₃ = 2", a=(2, 3, 4), A=[[1, 1, 0], [0, 1, 1]], b=[1, 2]),
    _case("ball", "‖x − (1, 1)‖ ≤ 2.5", a=(2, 3), centre=(1, 1), radius=2.5),
    _case("ball", "‖x − (1, 1)‖ ≤ 2.5", a=(1, 1), centre=(1, 1), radius=2.5),
)
HIDDEN = (
    *(Family(partial(_ball, reach)) for reach in (0.0, 0.5, 0.7, 1.5, 4.0)),
    Family(_orthant, 2),
    Family(_box, 2),
    *(Family(partial(_affine, m)) for m in (1, 2, 4)),
    *(Family(partial(_monotone, trend)) for trend in (-3.0, 2.0, 4.0, 8.0)),
)
