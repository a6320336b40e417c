"""Finds a formula's minimiser, which the built-in families know by construction."""

import math

import numpy as np

from reference.arrays import Vector
from reference.formulas.evaluation import Formula
from reference.methods.golden import golden_search
from reference.problems.smooth import Smooth
from reference.problems.unimodal import Unimodal
from reference.refusal import Refusal
from reference.text import say

GRID = 1001
# Values eps/4 from the minimiser must exceed its own by this many roundings, so that two probes
# a tenth of eps apart still compare rightly there.
RESOLVED_ULPS = 64
MAX_ITERATIONS = 300
WORST_CONDITION = 1e10


def on_interval(formula: Formula, a: float, b: float, eps: float) -> Unimodal:
    def f(x: float) -> float:
        return formula.value((x,))

    grid = np.linspace(a, b, GRID).tolist()
    values = np.array([f(x) for x in grid])
    if not np.isfinite(values).all():
        where = grid[int(np.argmin(np.isfinite(values)))]
        raise Refusal(say("The function has no finite value at x = {x}.", x=where))
    best, rises = int(values.argmin()), np.diff(values)
    noise = 4 * np.spacing(np.abs(values[1:]))
    if (rises > noise)[:best].any() or (rises < -noise)[best:].any():
        raise Refusal(say("The function is not unimodal: it has several minima on the interval."))
    low, high = grid[max(best - 1, 0)], grid[min(best + 1, GRID - 1)]
    found = golden_search(f, low, high, max(eps / 1000, 64 * math.ulp(max(abs(a), abs(b)))))
    minimiser = min((a, b, found), key=f)
    least = f(minimiser)
    beside = [x for x in (minimiser - eps / 4, minimiser + eps / 4) if a <= x <= b]
    if not beside or not all(f(x) - least > RESOLVED_ULPS * math.ulp(least) for x in beside):
        raise Refusal(
            say(
                "Rounding hides the minimiser at eps = {eps}, or eps is as long as the interval. "
                "Choose another eps, or subtract the minimum from the function.",
                eps=eps,
            )
        )
    return Unimodal(f, a, b, minimiser)


def from_start(formula: Formula, start: Vector) -> Smooth:
    """With the local minimiser that a descent from `start` reaches."""
    from scipy.optimize import minimize

    problem = Smooth(
        lambda x: formula.value(x.tolist()),
        lambda x: formula.jet(x).gradient,
        lambda x: formula.jet(x).hessian,
        start,
    )
    with np.errstate(all="ignore"):
        if not all(np.isfinite(part).all() for part in formula.jet(start)):
            raise Refusal(say("The function or a derivative has no finite value at the start."))
        try:
            x = minimize(
                lambda x: np.nan_to_num(problem.f(x), nan=np.inf),
                start,
                jac=lambda x: np.nan_to_num(problem.grad(x)),
                hess=lambda x: np.nan_to_num(problem.hess(x)),
                method="trust-exact",
                options={"maxiter": MAX_ITERATIONS, "gtol": 1e-9},
            ).x
            # Values stop resolving x at about 1e-8; Newton's steps take it to the last digits.
            for _ in range(4):
                step = np.linalg.solve(problem.hess(x), problem.grad(x))
                x = x - step
            curvatures = np.linalg.eigvalsh(problem.hess(x))
        except (ValueError, np.linalg.LinAlgError):
            raise _no_minimum() from None
    settled = np.linalg.norm(step) <= 1e-10 * (1 + np.linalg.norm(x))
    if not (settled and curvatures[0] > curvatures[-1] / WORST_CONDITION > 0):
        raise _no_minimum()
    return Smooth(problem.f, problem.grad, problem.hess, x)


def _no_minimum() -> Refusal:
    return Refusal(
        say("No minimum with a positive definite Hessian is reached from this starting point.")
    )
