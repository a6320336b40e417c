"""A twice differentiable problem in n dimensions, and the case that asks for its minimiser."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from reference.arrays import Gradient, Hessian, Matrix, Objective, Vector
from reference.cases import Callback, Case, Numbers


@dataclass(frozen=True)
class Smooth:
    f: Objective
    grad: Gradient
    hess: Hessian
    minimiser: Vector

    @cached_property
    def curvature(self) -> Matrix:
        """The Hessian at the minimiser."""
        return self.hess(self.minimiser)

    @cached_property
    def spectrum(self) -> tuple[float, float]:
        """The least and the greatest curvature at the minimiser: m and M."""
        eigenvalues = np.linalg.eigvalsh(self.curvature)
        return float(eigenvalues[0]), float(eigenvalues[-1])


def smooth_case(
    kind: str, problem: Smooth, x0: Any, description: str = "", **arguments: Any
) -> Case:
    """A case with `f`, `grad`, `hess`, `hessvec`, `x0` and the further arguments given."""
    shape = problem.minimiser.shape
    oracles = {name: Callback(getattr(problem, name), shape) for name in ("f", "grad", "hess")}
    oracles["hessvec"] = Callback(lambda x, v: problem.hess(x).dot(v), shape, second=shape)
    given = {**oracles, "x0": np.array(x0, dtype=float), **arguments}
    return Case(kind, given, Numbers(shape), problem, problem.minimiser, description)


def quadratic(curvature: Matrix, minimiser: Vector, minimum: float = 0.0) -> Smooth:
    def f(x: Vector) -> float:
        y = x - minimiser
        return minimum + 0.5 * float(y.dot(curvature.dot(y)))

    return Smooth(f, lambda x: curvature.dot(x - minimiser), lambda x: curvature, minimiser)


def rotation(rng: np.random.Generator, n: int) -> Matrix:
    return np.linalg.qr(rng.normal(size=(n, n)))[0]


def direction(rng: np.random.Generator, n: int) -> Vector:
    vector = rng.normal(size=n)
    return vector / np.linalg.norm(vector)


def curvature_between(rng: np.random.Generator, n: int, least: float, greatest: float) -> Matrix:
    """A symmetric matrix with random axes whose eigenvalues run from `least` to `greatest`."""
    places = np.linspace(0, 1, n)
    places[1:-1] += rng.uniform(-0.3, 0.3, max(n - 2, 0)) / n
    axes = rotation(rng, n)
    matrix = (axes * (least * (greatest / least) ** places)) @ axes.T
    return (matrix + matrix.T) / 2
