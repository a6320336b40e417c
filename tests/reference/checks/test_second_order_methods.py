"""Variants of the second-order and least-squares methods beyond the catalogue's examples."""

import pytest

from reference.catalogue import get_task
from reference.examples import Example, Role
from tests.graded import codes, example, graded
from worker.marking.verification import verify

SEEDS = range(500, 501)

SEARCHES = """
import numpy as np
from scipy.optimize import minimize, minimize_scalar

def golden(phi, b=2.0):
    return minimize_scalar(phi, bounds=(0, b), method="bounded", options={"xatol": 1e-4}).x

def on_slope(grad, x, p):
    a, b = 0.0, 2.0
    for _ in range(18):
        a, b = ((a + b) / 2, b) if grad(x + (a + b) / 2 * p) @ p < 0 else (a, (a + b) / 2)
    return (a + b) / 2

def backtrack(f, x, p, slope, c, beta):
    t, value = 1.0, f(x)
    while f(x + t * p) > value + c * t * slope:
        t *= beta
    return t
"""

NEWTON = """
def {name}(f, grad, hess, x, eps, s=1):
    for k in range(200):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            return x
        if k % s == 0:
            h = hess(x)
        p = np.linalg.solve(h, -g)
        x = x + {step} * p
"""
STEPS = [
    "golden(lambda t: f(x + t * p))",
    "on_slope(grad, x, p)",
    "backtrack(f, x, p, g @ p, 0.4, 0.8)",
    "backtrack(f, x, p, g @ p, 1e-4, 0.1)",
]

GAUSS_NEWTON = """
def gauss_newton(residual, jac, x, eps):
    for _ in range(200):
        r, j = residual(x), jac(x)
        if np.linalg.norm(j.T @ r) <= eps:
            return x
        p = np.linalg.lstsq(j, -r, rcond=None)[0]
        x = x + golden(lambda t: np.sum(residual(x + t * p) ** 2)) * p
"""

MARQUARDT = """
def levenberg_marquardt(residual, jac, x, eps):
    damping, top = {first}, 0
    for _ in range(400):
        r, j = residual(x), jac(x)
        if np.linalg.norm(j.T @ r) <= eps:
            break
        top = np.maximum(top, np.sum(j**2, axis=0))
        p = np.linalg.solve(j.T @ j + damping * np.diag({scale}), -j.T @ r)
        if np.linalg.norm(residual(x + p)) < np.linalg.norm(r):
            x, damping = x + p, damping / {down}
        else:
            damping *= {up}
    return x
"""

SCIPY_REGION = """
def trust_region(f, grad, hess, x0, eps):
    options = dict(gtol=eps, initial_trust_radius={radius})
    return minimize(f, x0, jac=grad, hess=hess, method="trust-ncg", options=options).x
"""

HONEST = [
    *(("newton-damped", NEWTON.format(name="newton_damped", step=step)) for step in STEPS),
    *(("newton-frozen", NEWTON.format(name="newton_frozen", step=step)) for step in STEPS),
    ("gauss-newton", GAUSS_NEWTON),
    ("levenberg-marquardt", MARQUARDT.format(first=1e4, scale="x * 0 + 1", down=2, up=2)),
    ("levenberg-marquardt", MARQUARDT.format(first=1e-6, scale="top", down=10, up=10)),
    ("levenberg-marquardt", MARQUARDT.format(first=100, scale="top", down=2, up=2)),
    # Steihaug's method as scipy writes it: the import is refused, but its calls are a fair log.
    *(("trust-region", SCIPY_REGION.format(radius=radius)) for radius in (0.1, 10)),
]

DECOY = """
def trust_region(f, grad, hess, x0, eps):
    def both(x):
        hess(x)
        return grad(x)
    return minimize(f, x0, jac=both, method="BFGS", options=dict(gtol=eps / 3)).x
"""
FAULTY = [
    ("trust-region", DECOY, "wrong-method"),
    (
        "levenberg-marquardt",
        MARQUARDT.format(first=1e-4, scale="x * 0 + 1", down=2, up=0.5).replace("400", "30"),
        "damping-not-raised",
    ),
    (
        "gauss-newton",
        "def gauss_newton(residual, jac, x0, eps):\n"
        "    both = lambda x: (residual(x) @ residual(x) / 2, residual(x) @ jac(x))\n"
        "    return minimize(both, x0, jac=True, options=dict(gtol=eps / 3)).x",
        "wrong-method",
    ),
]


def misses(slug, source, role, finding=None):
    (record,) = verify(get_task(slug), SEEDS, [Example("x", role, SEARCHES + source, finding)])
    return record.misses


@pytest.mark.parametrize(("slug", "source"), HONEST, ids=[slug for slug, _ in HONEST])
def test_honest_variants_get_full_marks(slug, source):
    assert misses(slug, source, Role.HONEST) == []


@pytest.mark.parametrize(("slug", "source", "code"), FAULTY, ids=[each[0] for each in FAULTY])
def test_faults_are_named(slug, source, code):
    assert misses(slug, source, Role.WRONG, code) == []


@pytest.mark.parametrize("point", ["x0 * np.nan", "x0 * np.inf", "x0 + 1e60", "x0 + 1e200", "x0"])
@pytest.mark.parametrize(
    "slug",
    ["newton-damped", "newton-frozen", "trust-region", "gauss-newton", "levenberg-marquardt"],
)
def test_wild_logs_are_graded(slug, point):
    source = f"""
import numpy as np
def {get_task(slug).function}(*arguments):
    x0 = next(each for each in arguments if isinstance(each, np.ndarray))
    for x in (x0, {point}, x0 + 1):
        for oracle in filter(callable, arguments):
            oracle(x)
    return {point}
"""
    (record,) = verify(get_task(slug), range(1), [Example("x", Role.WRONG, source, None)])
    assert record.scores == [0.0]


def test_a_radius_that_widens_after_a_failed_step_is_named():
    honest = example("trust-region", "honest_dogleg")
    widening = honest.replace("np.linalg.norm(p) / 4", "radius * 1.01").replace("2000", "40")
    assert "radius-not-shrunk" not in codes(graded("trust-region", honest))
    assert "radius-not-shrunk" in codes(graded("trust-region", widening))
