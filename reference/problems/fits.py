"""Nonlinear least squares: curve fits and systems of equations with a known solution."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from reference.arrays import Jacobian, Matrix, Residual, Vector
from reference.cases import Callback, Case, Numbers
from reference.problems.nonconvex import STEEPNESS, valley_start
from reference.problems.smooth import Smooth, direction, rotation


@dataclass(frozen=True)
class Fit(Smooth):
    """f = ½‖r‖². `hess` is JᵀJ, the model's curvature: the Hessian only where r = 0."""

    residual: Residual
    jac: Jacobian


def fit(residual: Residual, jac: Jacobian, minimiser: Vector) -> Fit:
    def f(x: Vector) -> float:
        r = residual(x)
        return float(r.dot(r)) / 2

    def normal_matrix(x: Vector) -> Matrix:
        jacobian = jac(x)
        return jacobian.T @ jacobian

    return Fit(f, lambda x: residual(x).dot(jac(x)), normal_matrix, minimiser, residual, jac)


def fit_case(kind: str, problem: Fit, x0: Any, eps: float, description: str = "") -> Case:
    arguments = {**callbacks(problem), "x0": np.array(x0, dtype=float), "eps": eps}
    answer = Numbers(problem.minimiser.shape)
    return Case(kind, arguments, answer, problem, problem.minimiser, description)


def callbacks(problem: Fit) -> dict[str, Callback]:
    shape = problem.minimiser.shape
    return {"residual": Callback(problem.residual, shape), "jac": Callback(problem.jac, shape)}


def _decay(x: Vector, t: Vector) -> tuple[Vector, Matrix]:
    """x₁·exp(−x₂t)"""
    shape = np.exp(-x[1] * t)
    return x[0] * shape, np.array([shape, -x[0] * t * shape]).T


def _peak(x: Vector, t: Vector) -> tuple[Vector, Matrix]:
    """x₁·exp(−x₂(t − x₃)²/2)"""
    off = t - x[2]
    shape = np.exp(-x[1] * off**2 / 2)
    y = x[0] * shape
    return y, np.array([shape, -y * off**2 / 2, y * x[1] * off]).T


def _growth(x: Vector, t: Vector) -> tuple[Vector, Matrix]:
    """x₁/(1 + exp(−3x₂(t − x₃)))"""
    off = t - x[2]
    share = (1 + np.tanh(1.5 * x[1] * off)) / 2
    slope = 3 * x[0] * share * (1 - share)
    return x[0] * share, np.array([share, slope * off, -slope * x[1]]).T


_MODELS = {"decay": (_decay, 2), "peak": (_peak, 3), "growth": (_growth, 3)}
CURVES = tuple(_MODELS)


def curve(kind: str, best: Vector, errors: Vector) -> Fit:
    """Data on [0, 4]. Only the part of `errors` that no change of the parameters can explain
    is added to them, so `best` stays the minimiser."""
    model, t = _MODELS[kind][0], np.linspace(0, 4, errors.size)
    clean, jacobian = model(best, t)
    data = clean + errors - jacobian @ np.linalg.lstsq(jacobian, errors, rcond=None)[0]
    return fit(lambda x: model(x, t)[0] - data, lambda x: model(x, t)[1], best)


def random_curve(rng: np.random.Generator, kind: str, noise: float) -> Fit:
    best = rng.uniform([2, 0.8, 1.6], [4, 1.5, 2.4])[: _MODELS[kind][1]]
    return curve(kind, best, noise * rng.normal(size=int(rng.integers(10, 20))))


def curve_case(rng: np.random.Generator, kind: str, noisy: bool) -> Case:
    problem = random_curve(rng, kind, 0.02 if noisy else 0.0)
    x0 = problem.minimiser + rng.uniform(0.3, 0.5) * direction(rng, problem.minimiser.size)
    # With noise f* > 0, and values of f stop telling points apart at a gradient of about 1e-7.
    return fit_case(f"noisy {kind}" if noisy else kind, problem, x0, 1e-5 if noisy else 1e-9)


def valley(steepness: float, axes: Matrix, origin: Vector) -> Fit:
    """Residuals whose squares add up to Rosenbrock's function of z, with x = origin + axes·z."""
    wall = steepness**0.5

    def residual(x: Vector) -> Vector:
        z = (x - origin).dot(axes)
        return np.array([1 - z[0], wall * (z[1] - z[0] ** 2)])

    def jac(x: Vector) -> Matrix:
        return np.array([[-1, 0], [-2 * wall * (x - origin).dot(axes[:, 0]), wall]]) @ axes.T

    return fit(residual, jac, origin + axes.sum(axis=1))


def valley_case(rng: np.random.Generator) -> Case:
    axes, origin = rotation(rng, 2), rng.uniform(-1, 1, 2)
    problem = valley(rng.uniform(*STEEPNESS), axes, origin)
    return fit_case("Rosenbrock", problem, origin + axes @ valley_start(rng), 1e-8)


def saturating(rows: Matrix, shifts: Vector, solution: Vector) -> Fit:
    """Equations that grow like a cube root, on which a full step lands twice as far away.

    The Jacobian is regular everywhere, so the solution is the only stationary point.
    """

    def response(u: Vector) -> Vector:
        return u / np.cbrt(1 + u * u)

    def jac(x: Vector) -> Matrix:
        square = (rows.dot(x - solution) + shifts) ** 2
        return ((1 + square / 3) / (1 + square) ** (4 / 3))[:, None] * rows

    target = response(shifts)
    return fit(lambda x: response(rows.dot(x - solution) + shifts) - target, jac, solution)


def saturating_case(rng: np.random.Generator) -> Case:
    n = int(rng.integers(2, 5))
    rows = (rotation(rng, n) * rng.uniform(1, 2, n)) @ rotation(rng, n)
    problem = saturating(rows, rng.uniform(0.2, 0.5, n), rng.uniform(-2, 2, n))
    # Narrow ranges keep a slow run's progress, and so its score, alike from seed to seed.
    far = rng.choice([-1, 1], n) * rng.uniform(25, 30, n)
    return fit_case("saturating", problem, problem.minimiser + np.linalg.solve(rows, far), 1e-8)


TEXTBOOK_VALLEY = fit_case(
    "Rosenbrock", valley(4, np.eye(2), np.zeros(2)), (0, 0), 1e-8, "r = (1 − x₁, 2(x₂ − x₁²))"
)
EXACT_DECAY = fit_case(
    "decay",
    curve("decay", np.array([3.0, 1.0]), np.zeros(9)),
    (2, 0.6),
    1e-9,
    "rᵢ = x₁·exp(−x₂tᵢ) − 3·exp(−tᵢ), t = 0, 0.5, …, 4",
)
EXACT_PEAK = fit_case(
    "peak",
    curve("peak", np.array([3.0, 1.0, 1.5]), np.zeros(9)),
    (2.5, 1.3, 1.9),
    1e-9,
    "rᵢ = x₁·exp(−x₂(tᵢ − x₃)²/2) − 3·exp(−(tᵢ − 1.5)²/2), t = 0, 0.5, …, 4",
)
