"""Nesterov's method: its forms, and the rules for its momentum."""

import pytest

from reference.catalogue import get_task
from reference.customisation import Customisation, customise
from tests.graded import codes, edited, example, graded, shared_variant
from worker.marking.scoring import mark
from worker.marking.vetting import vet
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner

TESTS_X, CONVEX = ("nesterov", "honest_tests_the_iterate"), ("nesterov", "honest_convex_form")
RESTARTS, VELOCITY = ("nesterov", "honest_adaptive_restart"), ("nesterov", "honest_velocity")
THREE = "nesterov", "honest_estimate_sequence"
TRIANGLES = "nesterov", "honest_similar_triangles"
MOMENTUM = "y = new + beta * (new - x)"
TEST = "np.linalg.norm(grad(x)) <= eps"

ESTIMATES = """
    def nesterov(grad, x0, eps, mu, L):
        x, y, a, q = x0, x0, {first}, mu / L
        while np.linalg.norm(g := grad(y)) > eps:
            b = max(np.roots([1, a * a - q, -a * a]))
            x, previous = y - g / L, x
            y, a = x + a * (1 - a) / (a * a + b) * (x - previous), b
        return y
"""
POINTS_AHEAD_ONLY = """
    def nesterov(grad, x, eps, mu, L):
        beta, v = round((L**0.5 - mu**0.5) / (L**0.5 + mu**0.5), 3), 0
        while np.linalg.norm(g := grad(x)) > eps:
            v = beta * v + g
            x = x - (g + beta * v) / L
        return x
"""


@pytest.mark.parametrize(
    ("parent", "old", "new"),
    [
        (TESTS_X, TEST, f"_ % 5 == 0 and {TEST}"),
        (TESTS_X, MOMENTUM, "y = new + beta * (_ > 0) * (new - x)"),
        (TESTS_X, MOMENTUM, "y = new + beta * (_ % 20 < 19) * (new - x)"),
        (TESTS_X, MOMENTUM, "y = new + _ / (_ + 3) * (new - x)"),
        (TESTS_X, "    root =", "    L = (3 * L + mu) / 4\n    root ="),
        (CONVEX, "k / (k + 3)", "(k - 1) / (k + 2)"),
        (CONVEX, "k = 0", "k = 1"),
        (CONVEX, "(k + 3)", "(k + 10)"),
    ],
)
def test_every_form_gets_full_marks(parent, old, new):
    report = edited(parent, old, new)
    assert (report.score, codes(report)) == (100, [])


@pytest.mark.parametrize(
    "source", [POINTS_AHEAD_ONLY, *(ESTIMATES.format(first=each) for each in (1.0, 0.5, 0.05))]
)
def test_any_estimate_sequence_and_the_form_without_x_get_full_marks(source):
    assert graded("nesterov", source).score == 100


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parent", "old", "new", "step", "words"),
    [
        (TESTS_X, "np.sqrt(L / mu)", "L / mu", 1, "momentum β"),
        (TESTS_X, "grad(y) / L", "grad(y) * 1.2 / L", 1, "1.2/L"),
        (CONVEX, "y - g / L", "y - g / (L + mu)", 1, "multiplier"),
        (CONVEX, "(k + 3)", "(k + 1)", 3, "momentum β"),
        (TESTS_X, "(new - x)", "(new - y)", 2, "plain antigradient"),
        (TESTS_X, "new + beta", "new - beta", 1, "β = -0.47"),
        (CONVEX, "y - g / L", "y - g", 1, "20/L"),
        (RESTARTS, "g @ (new - x) > 0", "new @ (new - x) > 0", 4, "0 too often"),
        (CONVEX, "(k + 3)", "(k + 2)", 3, "like k/(k + 3) gives about 0.45"),
        (THREE, "4 * L * gamma", "3 * L * gamma", 2, "no accepted form reaches"),
        (VELOCITY, "x = x + velocity", "pass", 1, "not those of a gradient step"),
        (THREE, "y - g / L", "y + g / L", 1, "do not show whether your gradient step differs"),
        (THREE, "y - g / L", "y - g", 1, "not those of a gradient step"),
        (RESTARTS, "1 + 4 * t", "2 + 4 * t", 3, "β = 0.45966"),
        (TRIANGLES, "total += a", "total += 2 * a", 2, "begins as the method of similar"),
        (TRIANGLES, "total += a", "pass", 2, "From that same point the method goes to"),
        (TESTS_X, MOMENTUM, "pass", 2, "to and fro"),
        (TESTS_X, "grad(y) / L", "grad(x0) / L", 2, "not those of a gradient step"),
        (TESTS_X, "grad(y) / L", "grad(x) / L", 2, "heavy ball"),
    ],
)
def test_a_slip_is_named_at_its_step(parent, old, new, step, words):
    report = edited(parent, old, new)
    assert (report.findings[0].case, report.findings[0].step) == ("public-1", step)
    assert words in report.findings[0].message
    assert report.score < 95


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parent", "factor", "step", "weight"),
    [(TESTS_X, "beta", 1, "2.4539"), (RESTARTS, "following", 2, "1.5635")],
)
def test_a_sum_of_points_in_place_of_their_difference_is_told_by_its_weight(
    parent, factor, step, weight
):
    first = edited(parent, f"{factor} * (new - x)", f"{factor} * (new + x)").findings[0]
    assert first.step == step
    assert f"{weight} times x0" in first.message


@pytest.mark.parametrize(
    ("refused", "scores"), [("convex", [100, 50]), ("strongly-convex", [50, 100])]
)
def test_an_instructor_may_refuse_either_form(refused, scores):
    task = customise(get_task("nesterov"), Customisation(refused_forms=[refused]))
    runners = (TrustedRunner.from_source(example(*each)) for each in (TESTS_X, CONVEX))
    variant = shared_variant("nesterov", 0)
    assert [mark(task, run_cases(task, variant, each)).score for each in runners] == scores


def test_another_solvers_answer_after_honest_steps_is_capped():
    source = (
        example(*TESTS_X)
        .replace("range(600)", "range(15)")
        .replace(
            "    return x",
            "    while np.linalg.norm(g := grad(x)) > eps:\n"
            "        h = [(grad(x + 1e-6 * e) - g) / 1e-6 for e in np.eye(len(x))]\n"
            "        x = x - np.linalg.solve(h, g)\n"
            "    return x",
        )
    )
    report = graded("nesterov", source)
    assert (report.criteria["accuracy"].score, report.score) == (1, 50)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "start"),
    [("x1^2 + x2^2", [1, 2]), ("x1^2 + 9*x2^2", [3, 1]), ("exp(x1) - x1", [1])],
)
def test_an_instructors_function_on_one_line_is_fair_to_the_honest_examples(formula, start):
    changes = Customisation(own_functions=[{"formula": formula, "start": start}])
    assert vet(get_task("nesterov"), changes) == []


def test_the_step_that_is_shown_differs_from_the_methods():
    source = """
        def nesterov(grad, y, eps, mu, L):
            beta = (L**0.5 - mu**0.5) / (L**0.5 + mu**0.5)
            while np.linalg.norm(g := grad(y)) > eps:
                y = y - (1 + beta) * g / L
            return y
    """
    assert graded("nesterov", source, seed=1).findings[0].step == 2


@pytest.mark.slow
def test_a_run_that_swings_out_after_eps_and_settles_has_missed_its_stop():
    report = edited(CONVEX, "norm(g) > eps", "norm(x0) > eps")
    assert codes(report)[0] == "missed-stop"
    assert "stalls" not in codes(report)
