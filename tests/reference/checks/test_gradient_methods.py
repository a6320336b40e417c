"""Honest and faked gradient, coordinate and heavy-ball methods, beyond the catalogue's examples."""

import textwrap
from dataclasses import replace

import pytest

from reference.catalogue import get_task
from reference.checks import judge
from reference.checks.descent import rate
from tests.graded import codes, figure, graded
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant

SLUGS = [
    *(f"gradient-{name}" for name in ("constant", "splitting", "armijo", "scaled", "threshold")),
    "coordinate-descent",
    "heavy-ball",
]
HALVING = """
    a = 1.0
    while f(x + a * d) > f(x) - {c} * a * (d @ d):
        a /= 2
    x = x + a * d
"""
THRESHOLDS = """
    d = -g * next(s for s in (abs(g) >= high, abs(g) > low, g == g) if s.any())
"""
BISECTION = """
    a, b = 0, {reach}
    for _ in range(12):
        a, b = (a, (a + b) / 2) if grad(x + (a + b) / 2 * d) @ d > 0 else ((a + b) / 2, b)
    x = x + (a + b) / 2 * d
"""
HONEST = [
    ("gradient-constant", "x = x - 0.5 / L * g"),
    ("gradient-constant", "x = x - 1.9 / L * g"),
    ("gradient-threshold", THRESHOLDS + HALVING.format(c=0.1)),
    ("gradient-threshold", THRESHOLDS + HALVING.format(c=0.5)),
    ("gradient-threshold", THRESHOLDS + BISECTION.format(reach=1)),
    ("gradient-scaled", "x = x - g / np.diag(hess(x0))"),
    ("gradient-scaled", "\n    d = -g / np.diag(hess(x))" + BISECTION.format(reach=3)),
    ("coordinate-descent", "x[k % x.size] -= 0.05 * g[k % x.size]"),
    ("coordinate-descent", "x[k % x.size] -= 0.12 * g[k % x.size]"),
]


def program(slug, body):
    signature = get_task(slug).signatures[0]
    body = textwrap.indent(textwrap.dedent(body), "    ")
    return f"import numpy as np\ndef {signature.name}({', '.join(signature.parameters)}):\n{body}"


def loop(slug, step):
    head = "x = x0.copy()\nfor k in range(1000):\n    g = grad(x)\n"
    stop = "    if np.linalg.norm(g) <= eps:\n        return x\n"
    return program(slug, head + stop + textwrap.indent(textwrap.dedent(step), "    "))


def trials_of(task, source):
    return run_cases(task, build_variant(task, 0), TrustedRunner.from_source(source))


@pytest.mark.parametrize(("slug", "step"), HONEST)
def test_the_edges_of_what_the_statement_allows_earn_full_marks(slug, step):
    report = graded(slug, loop(slug, step))
    assert (report.score, codes(report)) == (100, [])


@pytest.mark.parametrize("slug", SLUGS)
def test_a_borrowed_solver_is_another_method(slug):
    body = "from scipy.optimize import root\nreturn root(grad, x0, tol=1e-10).x"
    task = get_task(slug)
    verdict = judge(task, "method", trials_of(task, program(slug, body)))
    assert "wrong-method" in {note.code for note in verdict.notes}


@pytest.mark.parametrize("slug", ["gradient-splitting", "gradient-scaled", "coordinate-descent"])
def test_a_solver_that_never_asks_for_the_gradient_is_another_method(slug):
    body = "from scipy.optimize import minimize\nreturn minimize(f, x0).x"
    task = get_task(slug)
    verdict = judge(task, "method", trials_of(task, program(slug, body)))
    assert "wrong-method" in {note.code for note in verdict.notes}


@pytest.mark.parametrize("slug", SLUGS)
@pytest.mark.parametrize(
    "body",
    [
        "grad(x0)\nreturn x0",
        "for s in (1, np.nan, np.inf, 1e300):\n    grad(x0 + s)",
        "for s in (0, 1, 2, 1e90, -1e99, 3):\n    grad(x0 + s)\nreturn x0 + 1e200",
    ],
)
def test_a_senseless_log_scores_nothing(slug, body):
    report = graded(slug, program(slug, body))
    assert report.score == 0
    assert report.findings


def test_a_degenerate_minimum_shows_a_power_law():
    slug = "gradient-constant"
    power = figure(graded(slug, loop(slug, "x = x - g / L")), "power")
    assert power.theory == 1
    assert power.measured == pytest.approx(2, abs=0.4)


def test_shrinking_steps_are_slower_than_the_sublinear_bound():
    task = get_task("gradient-constant")
    body = "for k in range(200):\n    x0 = x0 - grad(x0) / (L * (k + 1))\nreturn x0"
    verdict = rate.sublinear(trials_of(task, program(task.slug, body)))
    assert [note.code for note in verdict.notes] == ["slow-convergence"]
    assert {trial.case.kind for trial in verdict.marks} == {"degenerate minimum"}


@pytest.mark.parametrize("refused", ["constant", "gauss-seidel"])
def test_an_assignment_can_ask_for_one_form_of_coordinate_descent(refused):
    task = replace(get_task("coordinate-descent"), refused_forms=frozenset([refused]))
    sources = {
        "constant": loop(task.slug, "x[k % x.size] -= 0.1 * g[k % x.size]"),
        "gauss-seidel": task.reference_source(),
    }
    for form, source in sources.items():
        found = [note.code for note in judge(task, "method", trials_of(task, source)).notes]
        assert found == (["wrong-method"] if form == refused else [])
