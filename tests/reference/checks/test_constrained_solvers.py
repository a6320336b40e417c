"""Unusual solvers keep full marks, and slips that still converge do not."""

import numpy as np
import pytest

from reference.catalogue import get_task
from tests.graded import codes, example, graded
from worker.running.variant import hidden_trials

OUTER = """
def penalty(f, grad, cons, cons_jac, x0, eps):
    value = lambda x: f(x) + t * np.sum(np.maximum(cons(x), 0) ** 2)
    slope = lambda x: grad(x) + 2 * t * np.maximum(cons(x), 0) @ cons_jac(x)
    x, t = x0, 10
    while cons(x := inner(value, slope, x, eps / max(1, np.linalg.norm(grad(x0))))).max() > eps:
        t *= 4
    return x

def barrier(f, grad, cons, cons_jac, x0, eps):
    value = lambda x: t * f(x) - np.log(-c).sum() if (c := cons(x)).max() < 0 else np.inf
    slope = lambda x: t * grad(x) - (1 / cons(x)) @ cons_jac(x)
    x, t = x0, 10
    while len(cons(x0)) / t > eps / 4:
        x, t = inner(value, slope, x, t * eps), 4 * t
    return x
"""
LOOP = """
def inner(value, slope, x, eps):
    H, g = np.eye(x.size), slope(x)
    while np.linalg.norm(g) > eps:
        s = search(lambda s: value(x + s), -H @ g, g)
        x, before = x + s, g
        y = (g := slope(x)) - before
        if s @ y > 0:
            V = np.eye(x.size) - np.outer(s, y) / (s @ y)
            H = V @ H @ V.T + np.outer(s, s) / (s @ y)
    return x
"""
SEARCHES = {
    "two-sided ternary": """
def search(value, p, g):
    a, b = -1.0, 1.0
    while not value(b * p) < np.inf:
        b /= 2
    a = -b if value(-b * p) < np.inf else 0
    for _ in range(22):
        u, v = a + (b - a) / 3, b - (b - a) / 3
        a, b = (a, v) if value(u * p) < value(v * p) else (u, b)
    return (a + b) / 2 * p
""",
    "best of a ladder": """
def search(value, p, g):
    return min((p * 2.0**-k for k in range(-1, 40)), key=value)
""",
    "strict and normalised": """
def search(value, p, g):
    s = p / np.linalg.norm(p)
    while not value(s) <= value(0 * s) + 0.9 * g @ s:
        s = 0.3 * s
    return s
""",
}
PROJECTED = """
def projected_gradient(f, grad, project, x, eps):
    for _ in range(1000):
        g = grad(x)
        if np.linalg.norm(x - project(x - g)) <= {tolerance}:
            break
        {step}
    return x
"""
STRICT_ARMIJO = """a = 1.0
        while f(y := project(x - a * g)) > f(x) + 0.9 * g @ (y - x):
            a /= 2
        x = y"""
LADDER = "x = min((project(x - g / 2**k) for k in range(9)), key=f)"
CONSTANT = "x = project(x - g / 10)"


@pytest.mark.slow
@pytest.mark.parametrize("slug", ["penalty", "barrier"])
@pytest.mark.parametrize("search", SEARCHES)
def test_an_unusual_line_search_passes(slug, search):
    report = graded(slug, SEARCHES[search] + LOOP + OUTER)
    assert report.score == 100, codes(report)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("step", "tolerance"), [(STRICT_ARMIJO, "eps"), (LADDER, "eps"), (CONSTANT, "eps / 1000")]
)
def test_unusual_projected_steps_pass(step, tolerance):
    report = graded("projected-gradient", PROJECTED.format(step=step, tolerance=tolerance))
    assert report.score == 100, codes(report)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new", "code"),
    [
        ("constant", "alpha * eps", "alpha * eps**2.5", "too-many-evaluations"),
        ("constant", "alpha=0.05", "alpha=0.125", "cycles"),
        ("backtracking", " + (y - x) @ (y - x) / (2 * t)", "", "refuses-good-steps"),
        ("backtracking", "x, fx = y, fy", "x, fx, _ = y, fy, f(x0)", "stale-point"),
    ],
)
def test_projected_steps_that_mostly_converge_are_caught(name, old, new, code):
    source = example("projected-gradient", f"honest_{name}").replace("5000", "600")
    report = graded("projected-gradient", source.replace(old, new))
    assert (codes(report)[0], report.score < 95) == (code, True)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_run_that_does_not_stop_comes_to_rest_on_every_hidden_case(seed):
    for trial in hidden_trials(get_task("projected-gradient"), seed):
        case = trial.case
        x, project = case.arguments["x0"], case.arguments["project"].function
        for _ in range(200):
            x = project(x - case.problem.grad(x) / 20)
        assert np.array_equal(project(x - case.problem.grad(x)), x)
