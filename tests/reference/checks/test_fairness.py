"""Honest ways to write the first four methods, beyond the examples in the catalogue."""

import pytest

from reference.catalogue import get_task
from reference.examples import Role, subjects
from tests.graded import codes, example, graded
from worker.marking.verification import verify

GOLDEN_SEARCH = """
        def search(phi, a, b, tol):
            t = (math.sqrt(5) - 1) / 2
            while b - a > tol:
                x, y = b - t * (b - a), a + t * (b - a)
                a, b = (a, y) if phi(x) < phi(y) else (x, b)
            return (a + b) / 2
"""
DICHOTOMY_SEARCH = """
        def search(phi, a, b, tol):
            while b - a > tol:
                x, y = (a + b) / 2 - tol / 10, (a + b) / 2 + tol / 10
                a, b = (a, y) if phi(x) < phi(y) else (x, b)
            return (a + b) / 2
"""


def assert_full_marks(slug, source, seeds=3):
    for seed in range(seeds):
        report = graded(slug, source, seed)
        assert (report.score, codes(report)) == (100, []), report.findings


@pytest.mark.slow
@pytest.mark.parametrize("slug", ["dichotomy", "golden-section", "steepest-descent", "newton"])
def test_honest_examples_score_100_on_8_seeds(slug):
    task = get_task(slug)
    honest = [each for each in subjects(task) if each.role is Role.HONEST]
    assert len(honest) > 5
    lowest = {record.example.name: min(record.scores) for record in verify(task, range(8), honest)}
    assert lowest == dict.fromkeys(lowest, 100)


@pytest.mark.parametrize("stop", ["eps", "2 * eps"])
@pytest.mark.parametrize("answer", ["(a + b) / 2", "min((f(a), a), (f(b), b), (f(x), x))[1]"])
@pytest.mark.parametrize(
    "delta", ["0.49 * eps", "eps / 4", "eps / 1000", "1e-9", "0.1 * (b - a)", "1e-3 * (b - a)"]
)
def test_two_probes(delta, answer, stop):
    source = f"""
        def dichotomy(f, a, b, eps):
            while b - a > {stop}:
                x, y = (a + b) / 2 - {delta}, (a + b) / 2 + {delta}
                a, b = (a, y) if f(x) < f(y) else (x, b)
            return {answer}
    """
    assert_full_marks("dichotomy", source, seeds=5)


@pytest.mark.parametrize(
    ("probes", "kept"),
    [("m - eps / 4, m + eps / 4", "(m, b)"), ("m, m + eps / 4", "(x, b)")],
)
def test_two_probes_cut_at_the_midpoint_or_placed_on_it(probes, kept):
    source = f"""
        def dichotomy(f, a, b, eps):
            while b - a > eps:
                m = (a + b) / 2
                x, y = {probes}
                a, b = (a, m if x < m else y) if f(x) < f(y) else {kept}
            return (a + b) / 2
    """
    assert_full_marks("dichotomy", source)


@pytest.mark.parametrize("search", [GOLDEN_SEARCH, DICHOTOMY_SEARCH], ids=["golden", "dichotomy"])
@pytest.mark.parametrize(("reach", "tol"), [(1, "1e-2"), (1, "eps"), (10, "1e-3"), (10, "1e-10")])
def test_steepest_descent_with_coarse_and_fine_searches(search, reach, tol):
    source = f"""{search}
        def steepest_descent(f, grad, x, eps):
            while np.linalg.norm(g := grad(x)) > eps:
                x = x - search(lambda t: f(x - t * g), 0, {reach}, {tol}) * g
            return x
    """
    assert_full_marks("steepest-descent", source, seeds=1)


@pytest.mark.parametrize("search", [GOLDEN_SEARCH, DICHOTOMY_SEARCH], ids=["golden", "dichotomy"])
@pytest.mark.parametrize(("reach", "tol"), [(1, "1e-3"), (1, "eps"), (2, "1e-4"), (10, "1e-6")])
def test_newton_with_a_search_for_the_exact_step(search, reach, tol):
    source = f"""{search}
        def newton(f, grad, hess, x, eps):
            while np.linalg.norm(g := grad(x)) > eps:
                p = np.linalg.solve(hess(x), -g)
                x = x + search(lambda t: f(x + t * p), 0, {reach}, {tol}) * p
            return x
    """
    assert_full_marks("newton", source, seeds=2)


def test_newton_may_check_the_start_and_report_the_end():
    source = """
        def newton(f, grad, hess, x, eps):
            print(grad(x))
            while np.linalg.norm(g := grad(x)) > eps:
                x -= np.linalg.solve(hess(x) + 1e-10 * np.eye(len(x)), g)
                print(f(x))
            return x, f(x), grad(x)
    """
    assert_full_marks("newton", source)


def test_a_gap_over_eps_suits_a_search_that_stops_at_twice_eps():
    source = """
        def dichotomy(f, a, b, eps):
            while (b - a) / 2 > eps:
                x, y = (a + b - 1.5 * eps) / 2, (a + b + 1.5 * eps) / 2
                a, b = (a, y) if f(x) <= f(y) else (x, b)
            return (a + b) / 2
    """
    assert_full_marks("dichotomy", source)


def test_a_last_comparison_that_ties_costs_nothing():
    # On this seed the flat case gives both of the last two probes the same value.
    assert graded("fibonacci", example("fibonacci", "honest_final_delta"), seed=3).score == 100
