"""The line searches, first radii and factors of the second-order and quasi-Newton methods."""

import numpy as np
import pytest

from reference.catalogue import get_task
from reference.catalogue.shared.secant_tasks import SETTLED
from tests.graded import example, graded
from tests.reference.checks.test_second_order_departures import findings
from worker.running.variant import hidden_trials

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


# Task, example, the slip in it, and a part of the first finding.
SLIPS = [
    ("newton", "honest_armijo", "f(x + t * p)", "f(p + t * p)", "not lie along one step"),
    ("newton", "honest_armijo", "x = x + t * p", "x = x - t * p", "not lie along one step"),
    ("newton", "honest_solve", "grad(x)", "grad(x0)", "gradient at x0 again and again"),
    ("newton", "honest_solve", "hess(x)", "hess(g)", "passes a gradient to hess"),
    ("newton", "honest_solve", "hess(x)", "hess(x + 1)", "first call to hess"),
    ("newton", "honest_cholesky_class", "self.g = self.grad(self.x)", "pass", "grad at x0 only"),
    ("newton-damped", "honest_halving_inverse", "p /= 2", "x0 /= 2", "not lie on one line"),
    ("newton-damped", "honest_wolfe", "(low + high)", "(low - high)", "negative length"),
    ("gauss-newton", "honest_normal_equations", "jac(x0)", "jac(x0 + 1)", "first call to jac"),
    ("gauss-newton", "honest_lstsq", "x = path[-1]", "x = path[0]", "at no trial point"),
    ("levenberg-marquardt", "honest_identity", "jac(y)", "jac(x)", "jac at the old point"),
    ("levenberg-marquardt", "honest_identity", "residual(y)", "residual(x)", "at no trial point"),
    ("levenberg-marquardt", "honest_identity", "lam *= 10", "lam *= 20", "fixed factor of 20"),
    ("levenberg-marquardt", "honest_identity", "lam / 10", "lam / 1.5", "fixed factor of 1.5"),
    ("trust-region", "honest_dogleg", "radius=1.0", "radius=0.01", "fits no radius"),
    ("bfgs", "honest_armijo_lists", "weight = 1 +", "weight = 2 +", "takes y to 2 times s"),
    ("bfgs", "honest_armijo_lists", "fx + c *", "fx - 1e-4 *", "0.0449964 up to 0.045"),
    ("bfgs", "honest_armijo_lists", "i == j", "i != j", "first step does not point downhill"),
    ("bfgs", "honest_bracket_golden", "(a + b) / 2", "(a + b) / 3", "many points that are lower"),
    ("bfgs", "honest_bracket_golden", "f_right = phi(right)\n", "pass\n", "worse than one"),
    ("sr1", "honest_direct_wolfe", "t = 2 * t", "t = t", "50 times in a row"),
    ("sr1", "honest_scaled_class", "x0 += s", "pass", "for grad at x0 every time"),
    ("dfp", "honest_armijo_columns", "(y.T @ h @ y)", "(y.T @ h @ new)", "stay on the same line"),
    ("sr1", "honest_direct_wolfe", "return point, value, g\n", "return x, value, g\n", "x0 again"),
    ("bfgs", "honest_scaled_wolfe", "x, g = point", "_, g = point", "line through (0, 0)"),
    ("dfp", "honest_scaled_bisection", "x0 += s", "pass", "and then for grad at (0, 0)"),
    ("dfp", "honest_scaled_bisection", "hy = h @ y", "hy = h @ old", "not those that the DFP"),
    ("dfp", "honest_armijo_columns", "s = -h @ g", "s = h @ g", "tries (10, 0). The slope"),
    ("sr1", "honest_armijo_reverse", "g @ d > 0", "g @ x > 0", "side where f grows"),
    ("sr1", "honest_scaled_class", "shrink=0.7", "shrink=1.4", "the next one is 27.44 long"),
    ("sr1", "honest_golden_resets", "f_left < f_right", "f_left > f_right", "length 15.279 takes"),
    ("dfp", "honest_scaled_bisection", "x0 += s", "x0 -= s", "had looked the other way"),
    ("dfp", "honest_armijo_columns", "h + s @ s.T / (s.T @ y) -", "h -", "at right angles to y"),
    ("sr1", "honest_scaled_class", "y) > 1e-8", "y) < 1e-8", "not those that the SR1 update"),
    ("newton", "honest_solve", "x = x + p", "x = p", "step taken from (0, 0)"),
    ("newton", "honest_wolfe", "x + t * p", "x + hi * p", "is not finite"),
    ("newton-frozen", "honest_eigen_lists", "g / w", "g", "for the antigradient"),
    ("newton-damped", "honest_armijo", "x + t * p, new", "x, new", "grad at (10, 5) again"),
    ("newton-damped", "honest_wolfe", "t = 2 * t", "_ = 2 * t", "80 times in a row"),
    ("trust-region", "honest_dogleg", "f(x + p)", "f(x0 + p)", "step taken from (10, 5)"),
    ("trust-region", "honest_secular_newton", "solve(A, p)", "solve(H, p)", "1.03e-08 away"),
    ("levenberg-marquardt", "honest_identity", "y = x -", "y = x0 -", "step taken from (0, 0)"),
    ("levenberg-marquardt", "honest_identity", "= y, new,", "= y, r,", "residual at (0, 0)"),
]


@pytest.mark.slow
@pytest.mark.parametrize("slip", SLIPS, ids=lambda slip: f"{slip[0]}: {slip[3].strip()}")
def test_the_first_finding_says_what_the_calls_show(slip):
    slug, name, right, wrong, words = slip
    source = example(slug, name)
    assert right in source
    first = next(f for f in findings(slug, source.replace(right, wrong)) if f.code != "no-work")
    assert words in first.message


@pytest.mark.parametrize(
    ("slug", "name", "right", "wrong", "words"),
    [
        ("newton", "honest_armijo", "t, fx = 1.0", "t, fx = 2.0", "2 times the full step"),
        ("newton", "honest_exact_search", "f2 = f(x2)", "f2 = f(b)", "is not the minimum"),
        ("trust-region", "honest_dogleg", "radius=1.0", "radius=100.0", "fits no radius"),
        ("bfgs", "honest_scaled_wolfe", "<= -c2", ">= -c2", "passes over full steps"),
        ("bfgs", "honest_direct_interpolation", "(s @ bs)", "(d @ bs)", "search has shortened"),
        ("dfp", "honest_armijo_columns", "if (s.T @ y)", "if (s.T @ new)", "stays as it was"),
        ("newton", "honest_armijo", "return x + p", "return p", "point that you return"),
        ("dfp", "honest_golden_resets", "a, left, f_left =", "a, tol, f_left =", "several trials"),
    ],
)
def test_a_slip_that_hidden_cases_bring_out_is_marked_down(slug, name, right, wrong, words):
    report = graded(slug, example(slug, name).replace(right, wrong))
    assert 50 < report.score < 95
    assert words in report.findings[0].message


def test_a_region_whose_model_is_never_renewed_is_told_so():
    source = example("trust-region", "honest_dogleg").replace("g, H = grad(x), hess(x)", "pass")
    assert "grad at x0 only" in graded("trust-region", source).findings[0].message


def test_updates_that_are_nearly_always_refused_are_not_called_another_method():
    source = get_task("sr1").reference_source().replace("(miss @ y) ** 2 <=", "miss @ y <=")
    assert "follow the antigradient, where the SR1" in findings("sr1", source)[0].message


def test_bisection_down_to_rounding_repeats_no_iterate():
    source = example("dfp", "honest_scaled_bisection").replace("tol=1e-5", "tol=0")
    assert graded("dfp", source).score == 100


def test_quasi_newton_cases_come_to_rest_next_to_the_minimiser():
    for trial in hidden_trials(get_task("bfgs"), 0):
        problem = trial.case.problem
        assert not problem.grad(problem.minimiser + SETTLED / 3).any()
        assert 0 < np.linalg.norm(problem.grad(problem.minimiser + SETTLED)) < trial.eps / 10


def test_cauchy_steps_earn_no_rate_on_a_seed_whose_solved_cases_are_fast():
    report = graded("trust-region", example("trust-region", "wrong_cauchy_only"), seed=11)
    assert report.criteria["convergence"].score == 0
    assert "trial steps follow the antigradient" in report.findings[0].message
