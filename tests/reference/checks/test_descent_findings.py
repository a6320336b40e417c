"""The steps and numbers of the findings that the methods in n dimensions share."""

import textwrap
from dataclasses import replace

import numpy as np
import pytest

from reference.catalogue import get_task
from reference.checks.descent import cost
from reference.problems.smooth import quadratic, smooth_case
from reference.theory import StoppingRule
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant

HELPERS = """
import numpy as np
norm = np.linalg.norm

def split(f, x, d, slope=0, a=1.0, beta=0.5):
    while f(x + a * d) >= f(x) + a * slope and a > 1e-14:
        a *= beta
    return a

def ternary(phi, a=0, b=1):
    while b - a > 1e-3:
        u, v = a + 0.45 * (b - a), b - 0.45 * (b - a)
        a, b = (a, v) if phi(u) < phi(v) else (u, b)
    return (a + b) / 2

def wolfe(f, grad, x, d, slope):
    a = split(f, x, d, 1e-4 * slope)
    while grad(x + a * d) @ d < 0.9 * slope:
        a *= 2
    return a
"""
BFGS = """
    if k:
        s, u = x - old, g - before
        A = np.eye(x.size) - np.outer(s, u) / (s @ u)
        H = A @ H @ A.T + np.outer(s, s) / (s @ u)
    d = -H @ g
    y = x + {length} * d
"""
STEPS = {
    "gradient-constant": "y = x - g / L",
    "gradient-splitting": "y = x - split(f, x, -g, 0, alpha0, beta) * g",
    "gradient-armijo": "y = x - split(f, x, -g, -c1 * g @ g, alpha0, beta) * g",
    "steepest-descent": "y = x - ternary(lambda t: f(x - t * g)) * g",
    "gradient-scaled": "y = x - g / np.diag(hess(x))",
    "gradient-threshold": """
        d = -g * next(s for s in (abs(g) >= high, abs(g) > low, g == g) if s.any())
        y = x + split(f, x, d, -0.3 * d @ d) * d
    """,
    "coordinate-descent": """
        y = x.copy()
        for i in range(x.size):
            y[i] -= 0.1 * (grad(y) if i else g)[i]
    """,
    "heavy-ball": """
        q = (L**0.5 - mu**0.5) / (L**0.5 + mu**0.5)
        y = x - (1 + q) ** 2 / L * g + q * q * (x - old)
    """,
    "newton": "y = x - np.linalg.solve(hess(x), g)",
    "bfgs": BFGS.format(length="split(f, x, d, 1e-4 * g @ d)"),
}
TESTS = {StoppingRule.STEP: "norm(y - x) <= eps", StoppingRule.VALUE: "abs(f(y) - f(x)) <= eps"}


def loop(slug, step=None, *, then="", before="norm(g) <= eps", after="False", most=200):
    signature = get_task(slug).signatures[0]
    body = textwrap.indent(f"{textwrap.dedent(step or STEPS[slug])}\n{then}", " " * 8)
    return f"""{HELPERS}
def {signature.name}({", ".join(signature.parameters)}):
    x, old, H = x0, x0, np.eye(x0.size)
    for k in range({most}):
        g = grad(x)
        if {before}:
            break
{body}
        if {after}:
            return y
        x, old, before = y, x, g
    return x
"""


def trials_of(task, source):
    return run_cases(task, build_variant(task, 0), TrustedRunner.from_source(source))


def results(task, source):
    return assess(task, Program({"solution.py": source}, "solution.py"), trials_of(task, source))


def on_the_lab(slug, source):
    """Of 7x₁² + 4x₁x₂ + 2x₂² + 10x₁ from (0, 0), where the gradient is (10, 0)."""
    task = get_task(slug)
    return results(replace(task, public=task.public[:1], hidden=()), source)["findings"]


def accepting(slug, *rules):
    task = get_task(slug)
    return replace(task, theory=replace(task.theory, stopping_rules=frozenset(rules)))


SLIPS = [
    ("gradient-constant", "y = x - 3 * g / L", "step-too-long", 1, "multiplier 0.1875"),
    ("gradient-constant", "y = x - g / L / (1 + (k > 4))", "wrong-method", 6, "has 0.0625"),
    ("gradient-constant", "y = x", "never-moves", 1, "without changing the point"),
    ("gradient-constant", "y = x - 0.1 * g / L", "slow-convergence", 1, "times the distance"),
    ("heavy-ball", "y = x - 0.1 * g + 0.5 * (x - old)", "wrong-parameters", 2, "(-1.1, 0.4)"),
    ("gradient-scaled", "y = x + g / np.diag(hess(x))", "uphill", 1, "from 0 to 10.714"),
    ("gradient-armijo", "y = x + split(f, x, g) * g", "climbs", 1, "lie only uphill"),
    (
        "gradient-armijo",
        "y = x - split(f, x, -g, -0.1 * g @ g, alpha0, beta) * g",
        "wrong-condition",
        1,
        "0.125 takes f from 0 to -1.5625, and the condition asks for less than -4.375",
    ),
    (
        "gradient-armijo",
        "y = x - beta * split(f, x, -g, -c1 * g @ g, alpha0, beta) * g",
        "untried-step",
        1,
        "ends at (-0.625, 0), and your code goes to (-0.3125, 0)",
    ),
    ("gradient-armijo", "split(f, x, -g)\ny = x", "never-moves", 1, "tries (-1.25, 0)"),
    (
        "steepest-descent",
        "y = x - ternary(lambda t: f(x - t * g)) / 2 * g",
        "loose-search",
        1,
        "is at (-0.71429, 0)",
    ),
    ("steepest-descent", "y = x - ternary(lambda t: f(x + t * g)) * g", "uphill", 1, "(4.5, 0)"),
    ("steepest-descent", "y = x - 0.1 * g", "wrong-method", 1, "one multiplier"),
    (
        "gradient-threshold",
        "d = -g * (k % 3 != 1 or abs(g) == max(abs(g)))\ny = x + split(f, x, d, -0.3 * d @ d) * d",
        "wrong-coordinates",
        2,
        "coordinates [2], and the method's moves [1, 2]",
    ),
    (
        "coordinate-descent",
        "y = x - 0.2 * g * np.eye(2)[k % 2]",
        "step-too-long",
        1,
        "from 0 to 8.",
    ),
]


@pytest.mark.parametrize(("slug", "step", "code", "at", "words"), SLIPS)
def test_the_first_finding_has_the_step_and_its_numbers(slug, step, code, at, words):
    first = on_the_lab(slug, loop(slug, step))[0]
    assert (first.code, first.step) == (code, at)
    assert words in first.message


def test_an_answer_of_x0_is_blamed_on_the_return_only_if_the_run_has_moved():
    slug = "gradient-constant"
    lost = on_the_lab(slug, loop(slug, most=5).replace("    return x\n", "    return x0\n"))
    unmoved = on_the_lab(slug, loop(slug, before="norm(g) > eps"))
    assert (lost[0].code, lost[0].step) == ("wrong-return", 4)
    assert [(each.code, each.step) for each in unmoved] == [("no-work", 1)]


def test_a_costly_search_is_shown_at_its_step():
    step = "y = min((x - t * g for t in np.linspace(0, 1, 400)), key=f)"
    (finding,) = on_the_lab("steepest-descent", loop("steepest-descent", step))
    assert (finding.code, finding.step) == ("too-many-evaluations", 1)
    assert "takes 401 calls" in finding.message


@pytest.mark.parametrize(
    ("length", "found"),
    [
        ("wolfe(f, grad, x, d, g @ d)", []),
        ("(a := split(f, x, d, 1e-4 * g @ d), grad(x + a * d))[0]", ["repeated-evaluations"]),
    ],
)
def test_only_a_search_that_tests_slopes_excuses_the_loops_own_call(length, found):
    flat = quadratic(np.diag([0.02, 0.03, 0.05]), np.zeros(3))
    case = smooth_case("quadratic", flat, (3, 2, 1), eps=1e-6)
    task = replace(get_task("bfgs"), public=(case,), hidden=())
    verdict = cost.repeats(trials_of(task, loop("bfgs", BFGS.format(length=length))))
    assert [note.code for note in verdict.notes] == found


def test_residuals_asked_for_twice_are_waste():
    source = """
import numpy as np
def gauss_newton(residual, jac, x, eps):
    while np.linalg.norm((rows := jac(x)).T @ residual(x)) > eps:
        x = x - np.linalg.lstsq(rows, residual(x), rcond=None)[0]
    return x
"""
    task = replace(get_task("gauss-newton"), hidden=())
    (note,) = cost.repeats(trials_of(task, source), oracles=("jac", "residual")).notes
    assert note.place.calls == (1, 2)


@pytest.mark.parametrize(
    ("slug", "rule"),
    [
        (slug, rule)
        for slug in STEPS
        for rule in StoppingRule
        if rule is StoppingRule.STEP or "f" in get_task(slug).signatures[0].parameters
    ],
)
def test_the_right_method_with_an_accepted_stopping_rule_earns_full_marks(slug, rule):
    found = results(accepting(slug, rule), loop(slug, before="not g.any()", after=TESTS[rule]))
    assert (found["score"], found["findings"]) == (100, ())


@pytest.mark.parametrize("slug", STEPS)
def test_a_run_that_hardly_moves_earns_nothing_by_an_accepted_rule(slug):
    # The steps within a sweep are in the log, so they must be short too.
    step = STEPS[slug].replace("-= 0.1 *", "-= 1e-9 *")
    source = loop(slug, step, then="y = x + 1e-9 * (y - x)", after=TESTS[StoppingRule.STEP])
    found = results(accepting(slug, *StoppingRule), source)
    assert found["score"] == 0
    assert "stopped-early" not in [each.code for each in found["findings"]]
