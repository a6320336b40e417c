"""Problems of several formulas: residuals, or a function with its constraints."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reference.arrays import Jacobian, Matrix, Residual, Vector
from reference.formulas.evaluation import Formula
from reference.formulas.problems import MAX_ITERATIONS, WORST_CONDITION
from reference.problems.fits import Fit, fit
from reference.problems.smooth import Smooth
from reference.refusal import Refusal
from reference.text import say

# SLSQP leaves an active constraint within about 1e-9 of zero.
ACTIVE = 1e-6
SETTLED = 1e-10
NEWTON_STEPS = 5


@dataclass(frozen=True)
class Restricted(Smooth):
    """To the points with cons(x) ≤ 0."""

    cons: Residual
    cons_jac: Jacobian


class _Stack:
    """Formulas as one function of a vector."""

    def __init__(self, formulas: Sequence[Formula]) -> None:
        self._formulas = formulas

    def values(self, x: Vector) -> Vector:
        point = x.tolist()
        return np.array([each.value(point) for each in self._formulas])

    def jacobian(self, x: Vector) -> Matrix:
        return np.array([each.jet(x).gradient for each in self._formulas])

    def curvature(self, x: Vector, weights: Vector) -> Matrix:
        return np.tensordot(weights, [each.jet(x).hessian for each in self._formulas], 1)

    def require_finite(self, start: Vector) -> None:
        if not np.isfinite([*self.values(start), *self.jacobian(start).ravel()]).all():
            raise Refusal(say("The function or a derivative has no finite value at the start."))


def least_squares(residuals: Sequence[Formula], start: Vector) -> Fit:
    """With the local minimiser that a descent from `start` reaches."""
    from scipy import optimize

    stack = _Stack(residuals)
    with np.errstate(all="ignore"):
        stack.require_finite(start)
        try:
            x = optimize.least_squares(stack.values, start, stack.jacobian).x
            for _ in range(NEWTON_STEPS):
                r, jacobian = stack.values(x), stack.jacobian(x)
                hessian = jacobian.T @ jacobian + stack.curvature(x, r)
                step = np.asarray(np.linalg.solve(hessian, r @ jacobian), dtype=float)
                x = x - step
            found = _has_settled(x, step) and _is_definite(hessian)
        except (ValueError, np.linalg.LinAlgError):
            found = False
    if not found:
        raise Refusal(
            say("No minimum with a positive definite Hessian is reached from this starting point.")
        )
    return fit(stack.values, stack.jacobian, x)


def restricted(goal: Formula, constraints: Sequence[Formula], start: Vector) -> Restricted:
    """With the strict local minimiser that SLSQP reaches from `start`."""
    from scipy import optimize

    def f(x: Vector) -> float:
        return goal.value(x.tolist())

    def grad(x: Vector) -> Vector:
        return goal.jet(x).gradient

    stack = _Stack(constraints)
    holds = {"type": "ineq", "fun": lambda x: -stack.values(x), "jac": lambda x: -stack.jacobian(x)}
    options = {"maxiter": MAX_ITERATIONS, "ftol": 1e-13}
    with np.errstate(all="ignore"):
        _Stack([goal, *constraints]).require_finite(start)
        try:
            near = optimize.minimize(
                f, start, jac=grad, method="SLSQP", constraints=holds, options=options
            )
            x = _kkt_point(goal, stack, near.x)
        except (ValueError, np.linalg.LinAlgError):
            x = None
    if x is None:
        text = say("No strict minimum within the constraints is reached from this starting point.")
        raise Refusal(text)
    return Restricted(f, grad, lambda x: goal.jet(x).hessian, x, stack.values, stack.jacobian)


def _kkt_point(goal: Formula, stack: _Stack, x: Vector) -> Vector | None:
    """Newton's steps on the active constraints; None unless they end at a strict minimum."""
    active, n = stack.values(x) > -ACTIVE, x.size
    weights = np.zeros(active.size)
    for _ in range(NEWTON_STEPS):
        jet, normals = goal.jet(x), stack.jacobian(x)[active]
        hessian = jet.hessian + stack.curvature(x, weights)
        system = np.block([[hessian, normals.T], [normals, np.zeros((len(normals),) * 2)]])
        wanted = -np.concatenate([jet.gradient, stack.values(x)[active]])
        solution = np.linalg.lstsq(system, wanted, rcond=None)[0]
        x, weights[active] = x + solution[:n], solution[n:]
    tangents = np.linalg.svd(normals)[2][len(normals) :] if active.any() else np.eye(n)
    is_strict = not len(tangents) or _is_definite(tangents @ hessian @ tangents.T)
    holds = stack.values(x).max() <= SETTLED and weights.min() >= -ACTIVE
    solved = np.allclose(system @ solution, wanted, atol=ACTIVE)
    return x if _has_settled(x, solution[:n]) and is_strict and holds and solved else None


def _has_settled(x: Vector, step: Vector) -> bool:
    return bool(np.linalg.norm(step) <= SETTLED * (1 + np.linalg.norm(x)))


def _is_definite(hessian: Matrix) -> bool:
    curvatures = np.linalg.eigvalsh(hessian)
    return bool(curvatures[0] > curvatures[-1] / WORST_CONDITION > 0)
