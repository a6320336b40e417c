"""The quadratic model that a method has at a point, and what it says of a step."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import own_derivatives
from reference.evidence.iterates.path import ROUNDING
from reference.evidence.trial import Trial

# Beyond this condition number, two ways to solve one system give different steps.
ILL_CONDITIONED = 1e10
# Damping that changes the system by less than this share of the gradient cannot be told from none.
UNDAMPED = 1e-5
# The share of the damping term that λDp may leave unexplained. Honest steps leave under 1e-5,
# shortened Gauss–Newton steps and gradient steps mostly over 1e-2.
MISFIT = 1e-3
# A derivative by differences is rebuilt from the log to this share, for h down to 1e-8.
REBUILT = 1e-7
# The exact step, the dogleg and Steihaug's step all reach 1; the rest is room for rounding.
CAUCHY_SHARE = 0.999


@dataclass(frozen=True, eq=False)
class Model:
    point: Vector
    value: float
    gradient: Vector
    matrix: Matrix
    """The Hessian, or JᵀJ."""
    doubt: float = 0.0
    """The share by which the student's own gradient and matrix may differ from these."""

    @cached_property
    def curvatures(self) -> Vector:
        """From the least to the greatest."""
        finite = np.isfinite(self.matrix).all()
        found = np.linalg.eigvalsh(self.matrix) if finite else np.full(self.point.size, np.nan)
        return np.asarray(found)

    @cached_property
    def newton(self) -> Vector:
        """The step to the model's stationary point; NaN where rounding decides it."""
        sizes = np.abs(self.curvatures)
        if not sizes.min() * ILL_CONDITIONED > sizes.max():
            return np.full(self.point.size, np.nan)
        return np.asarray(np.linalg.solve(self.matrix, -self.gradient))

    @cached_property
    def blur(self) -> float:
        """How far rounding can move the end of a step."""
        return float(ROUNDING * (1 + np.abs(self.point).max()))

    def promised(self, step: Vector) -> float:
        return -float(self.gradient @ step + step @ self.matrix @ step / 2)

    def cauchy(self, radius: float) -> Vector:
        """The best step along the antigradient within this radius."""
        slope = np.linalg.norm(self.gradient)
        down = -self.gradient / slope
        bend = down @ self.matrix @ down
        return np.asarray(down * (min(radius, slope / bend) if bend > 0 else radius))

    def beats_cauchy(self, step: Vector) -> bool:
        """For a radius of the step's own length."""
        least = self.promised(self.cauchy(float(np.linalg.norm(step))))
        return self.promised(step) >= CAUCHY_SHARE * least

    def dampings(self, step: Vector, scalings: Matrix) -> Vector:
        """For each row as the diagonal D, the λ with (matrix + λD)·step = −gradient: 0 if the
        damping is too slight to be read, NaN if no λ fits."""
        term = -self.gradient - self.matrix @ step
        size, top = np.linalg.norm(term), np.abs(self.curvatures).max()
        noise = top * self.blur + self.doubt * (
            np.sqrt(2 * top * abs(self.value)) + top * np.linalg.norm(step)
        )
        if size <= max(UNDAMPED * float(np.linalg.norm(self.gradient)), noise / MISFIT):
            return np.zeros(len(scalings))
        scaled = scalings * step
        damping = scaled @ term / np.sum(scaled**2, axis=1)
        misfit = np.linalg.norm(term - damping[:, None] * scaled, axis=1)
        return np.where(misfit <= MISFIT * size, damping, np.nan)


def oracles_of(trial: Trial) -> tuple[str, str]:
    """The names of the oracles that give the value and the matrix."""
    return ("residual", "jac") if "jac" in trial.log.oracles else ("f", "hess")


def model_at(trial: Trial, x: Vector, matrix_from: Vector | None = None) -> Model:
    """With the student's own derivative, where that was found by differences, and with the
    Hessian or the Jacobian of another point if one is given."""
    source = x if matrix_from is None else matrix_from
    if (key := ("model", x.tobytes(), source.tobytes())) not in trial.derived:
        trial.derived[key] = _model(trial, x, source)
    model: Model = trial.derived[key]
    return model


def _model(trial: Trial, x: Vector, source: Vector) -> Model:
    problem = trial.case.problem
    own = own_derivatives(trial)
    doubt = REBUILT if own else 0.0
    if "jac" not in trial.log.oracles:
        gradient = own.get(x.tobytes(), problem.grad(x))
        return Model(x, problem.f(x), gradient, problem.hess(source), doubt)
    r, jacobian = problem.residual(x), own.get(source.tobytes(), problem.jac(source))
    return Model(x, float(r @ r) / 2, r @ jacobian, jacobian.T @ jacobian, doubt)
