"""The line searches, first radii and factors of the second-order and quasi-Newton methods."""

import pytest

from tests.graded import graded

SEARCHES = """
from scipy.optimize import minimize_scalar

def lowest(phi, points):
    return min(points, key=phi)

def grids(phi, slope):
    t = 1.0
    for width in (1, 0.1, 0.01, 1e-3, 1e-4):
        t = lowest(phi, t + width * np.linspace(-1, 1, 21))
    return t

def dichotomy(phi, slope, a=0.0, b=2.0):
    while b - a > 1e-4:
        m = (a + b) / 2
        a, b = (a, m + 4e-5) if phi(m - 4e-5) < phi(m + 4e-5) else (m - 4e-5, b)
    return (a + b) / 2

def coarse_thirds(phi, slope, a=0.0, b=2.0):
    while b - a > 5e-3:
        p, q = a + (b - a) / 3, b - (b - a) / 3
        a, b = (a, q) if phi(p) < phi(q) else (p, b)
    return (a + b) / 2

def brent(phi, slope):
    return minimize_scalar(phi, bracket=(0, 0.3), tol=1e-4).x

def secants_from_a_half(phi, slope):
    a, b, first = 0.0, 0.5, slope(0)
    sa, sb = first, slope(b)
    for _ in range(20):
        if abs(sb) <= 0.005 * abs(first):
            break
        a, sa, b = b, sb, b - sb * (b - a) / (sb - sa)
        sb = slope(b)
    return b

def full_or_exact(phi, slope):
    return 1.0 if phi(1) <= phi(0) + 1e-4 * slope(0) else dichotomy(phi, slope)

def slow_backtracking(phi, slope, t=1.0):
    while phi(t) > phi(0) + 0.3 * t * slope(0) + 1e-14:
        t *= 0.9
    return t

def widens_first(phi, slope, t=1.0):
    while phi(2 * t) < phi(t) - 1e-14:
        t *= 2
    while phi(t) > phi(0) + 1e-4 * t * slope(0) + 1e-14:
        t /= 2
    return t

def tight_wolfe(phi, slope, low=0.0, high=np.inf, t=1.0):
    for _ in range(40):
        if phi(t) > phi(0) + 1e-4 * t * slope(0) + 1e-14:
            high = t
        elif abs(left := (phi(t + 1e-3) - phi(t - 1e-3)) / 2e-3) <= -0.2 * slope(0):
            break
        else:
            low, high = (low, t) if left > 0 else (t, high)
        t = 2 * t if high == np.inf else (low + high) / 2
    return t

def search(rule, f, grad, x, g, p):
    return rule(lambda t: f(x + t * p), lambda t: (grad(x + t * p) if t else g) @ p) * p

def bfgs(f, grad, x, eps):
    g, h = grad(x), np.eye(x.size)
    while np.linalg.norm(g) > eps:
        s = search(RULE, f, grad, x, g, -h @ g)
        x, old = x + s, g
        y = (g := grad(x)) - old
        left = np.eye(x.size) - np.outer(s, y) / (s @ y)
        h = left @ h @ left.T + np.outer(s, s) / (s @ y)
    return x

def newton(f, grad, hess, x, eps):
    while np.linalg.norm(g := grad(x)) > eps:
        p = np.linalg.solve(hess(x), -g)
        x = x + (search(RULE, f, grad, x, g, p) if np.linalg.norm(p) > 1e-4 else p)
    return x

newton_damped = newton
"""
RULES = [
    "grids",
    "dichotomy",
    "coarse_thirds",
    "brent",
    "secants_from_a_half",
    "full_or_exact",
    "slow_backtracking",
    "widens_first",
    "tight_wolfe",
]


@pytest.mark.slow
@pytest.mark.parametrize("slug", ["bfgs", "newton"])
@pytest.mark.parametrize("rule", RULES)
def test_unusual_searches_get_full_marks(slug, rule):
    report = graded(slug, f"{SEARCHES}\nRULE = {rule}\n")
    assert (report.score, report.findings) == (100, ())
