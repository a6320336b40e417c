"""Honest and faked constrained methods, beyond the catalogue's examples."""

import pytest

from tests.graded import codes, figure, graded

DESCENT = """
def inner(value, slope, x, tolerance):
    for _ in range(2000):
        g, a, here = slope(x), 1.0, value(x)
        if np.linalg.norm(g) <= tolerance:
            break
        while value(x - a * g) > here - 1e-4 * a * (g @ g):
            a /= 2
        x = x - a * g
    return x
"""
BFGS = """
from reference.methods.inner_bfgs import inner_bfgs as inner
"""
PENALTY = """
def penalty(f, grad, cons, cons_jac, x, eps):
    value = lambda x: f(x) + t * np.sum(np.maximum(cons(x), 0) ** 2)
    slope = lambda x: grad(x) + 2 * t * np.maximum(cons(x), 0) @ cons_jac(x)
    t = {first}
    while cons(x := inner(value, slope, x, {tolerance})).max() > eps:
        t *= {factor}
    return x
"""
BARRIER = """
def barrier(f, grad, cons, cons_jac, x, eps):
    def value(x):
        c = -cons(x)
        return f(x) + np.sum(c**-p if p else -np.log(c)) / t if c.min() > 0 else np.inf
    slope = lambda x: grad(x) + max(p, 1) * (-cons(x)) ** (-p - 1) @ cons_jac(x) / t
    t, p = {first}, {power}
    while max(p, 1) * np.sum((-cons(x := inner(value, slope, x, {tolerance}))) ** -p) / t > eps:
        t *= {factor}
    return x
"""
SQP = """
from scipy.optimize import minimize
def {name}(f, grad, cons, cons_jac, x0, eps):
    limits = dict(type="ineq", fun=lambda x: -cons(x), jac=lambda x: -cons_jac(x))
    return minimize(f, x0, jac=grad, constraints=limits, method="SLSQP", tol={tolerance}).x
"""
LAGRANGIAN = """
def penalty(f, grad, cons, cons_jac, x, eps):
    value = lambda x: f(x) + np.sum(np.maximum(lam + t * cons(x), 0) ** 2) / (2 * t)
    slope = lambda x: grad(x) + np.maximum(lam + t * cons(x), 0) @ cons_jac(x)
    t, lam = 2, 0 * cons(x)
    while cons(x := inner(value, slope, x, eps)).max() > eps:
        lam = np.maximum(lam + t * cons(x), 0)
    return x
"""
PROJECTED = """
def projected_gradient(f, grad, project, x, eps):
    for k in range(1, 1000):
        g = grad(x)
        if np.linalg.norm(x - project(x - g)) <= eps:
            break
        {step}
    return x
"""
WEAK_ARMIJO = """a = 1.0
        while f(y := project(x - a * g)) > f(x) + 1e-4 * g @ (y - x):
            a /= 2
        x = y"""
SLOPE_BISECTION = """d, a, b = project(x - g) - x, 0, 1
        for _ in range(12):
            a, b = (a, (a + b) / 2) if grad(x + (a + b) / 2 * d) @ d > 0 else ((a + b) / 2, b)
        x = x + b * d"""
SCHEDULES = [(10, 100, "eps"), (0.1, 2, "eps"), (1, 5, "1e-6")]


@pytest.mark.parametrize(("first", "factor", "tolerance"), SCHEDULES)
def test_any_allowed_schedule_of_penalties_passes(first, factor, tolerance):
    report = graded("penalty", BFGS + PENALTY.format(**locals()))
    assert report.score == 100, codes(report)


@pytest.mark.parametrize("power", [0, 1, 2])
@pytest.mark.parametrize(("first", "factor"), [(10, 100), (1, 3)])
def test_any_allowed_barrier_passes(power, first, factor):
    report = graded("barrier", BFGS + BARRIER.format(tolerance="eps", **locals()))
    assert report.score == 100, codes(report)


@pytest.mark.parametrize(("slug", "outer"), [("penalty", PENALTY), ("barrier", BARRIER)])
def test_gradient_descent_is_enough_as_the_inner_solver(slug, outer):
    source = DESCENT + outer.format(first=1, factor=4, tolerance="eps", power=0)
    assert graded(slug, source).score == 100


def test_the_growth_of_t_is_recovered_from_the_calls():
    report = graded("penalty", BFGS + PENALTY.format(first=1, factor=100, tolerance="1e-6"))
    assert figure(report, "growth").measured == pytest.approx(100, rel=0.5)


@pytest.mark.parametrize("slug", ["penalty", "barrier"])
@pytest.mark.parametrize("tolerance", [1e-3, 1e-9])
def test_sqp_is_another_method(slug, tolerance):
    report = graded(slug, SQP.format(name=slug, tolerance=tolerance))
    assert "wrong-method" in codes(report)


def test_an_augmented_lagrangian_passes_since_its_stages_lie_on_the_penalty_path():
    assert graded("penalty", BFGS + LAGRANGIAN).score == 100


@pytest.mark.parametrize("step", [WEAK_ARMIJO, SLOPE_BISECTION, "x = project(x - g / (10 + k))"])
def test_other_step_rules_pass(step):
    report = graded("projected-gradient", PROJECTED.format(step=step))
    assert report.score == 100, codes(report)


def test_decoy_projections_do_not_hide_bent_steps():
    step = "x = project(x - 0.15 * g + 0.02 * np.roll(x - project(x - g), 1) / 4)"
    assert "wrong-method" in codes(graded("projected-gradient", PROJECTED.format(step=step)))


@pytest.mark.parametrize("slug", ["penalty", "barrier", "projected-gradient"])
@pytest.mark.parametrize(
    "body",
    [
        "f(x); return x",
        "grad(x); raise ValueError",
        "grad(x * np.nan); grad(x + np.inf); other(x * np.nan); return x + 1e300",
    ],
)
def test_useless_logs_earn_nothing(slug, body):
    source = f"def {slug.replace('-', '_')}(f, grad, other, *rest):\n    x = rest[-2]; {body}"
    report = graded(slug, source)
    assert report.score == 0
    assert report.findings
