import numpy as np
import pytest
from numpy.testing import assert_allclose

from reference.catalogue import get_task
from reference.methods.exact_step import exact_step
from reference.problems import lectures
from reference.problems.constrained import CUT_BALL

LAB = lectures.LAB_QUADRATIC


def solve(slug, problem, *oracles, x0, eps):
    """The answer, and the points at which the gradient was asked for."""
    visited = []
    given = {"f": problem.f, "hess": problem.hess}
    given["grad"] = lambda x: visited.append(x) or problem.grad(x)
    task = get_task(slug)
    answer = task.solver(task.function)(*map(given.get, oracles), np.array(x0, float), eps)
    return answer, visited


def test_lab_quadratic_is_the_labs_formula():
    for x1, x2 in [(0, 0), (-1, 1), (10, 5), (0.3, -2)]:
        assert LAB.f(np.array([x1, x2])) == pytest.approx(
            7 * x1**2 + 4 * x1 * x2 + 2 * x2**2 + 10 * x1
        )


@pytest.mark.parametrize("x", [(0, 0, 0), (0.7, -0.3, 0.2), (3, -2, 1)])
def test_the_problems_in_three_variables_are_their_formulas(x):
    x1, x2, x3 = x = np.array(x, dtype=float)
    ring = np.exp([x1 - x2, x2 - x3, x3 - x1]).sum() + x1**2 + 3 * x2**2 + 7 * x3**2 - 3
    trough = x1**2 + 5 * x2**2 + 25 * x3**2 + 2 * x1 * x2 + 2 * x1 * x3 + 4 * x2 * x3
    assert lectures.RING.f(x) == pytest.approx(ring)
    assert lectures.TROUGH.f(x) == pytest.approx(trough)
    assert CUT_BALL.f(x) == pytest.approx(
        ((x1 - 1.4) ** 2 + 2 * (x2 - 0.15) ** 2 + 1.5 * (x3 - 0.2) ** 2) / 2
    )
    assert_allclose(CUT_BALL.cons(x), [(x @ x - 1) / 2, x2 + x3, x2 - 1, -x3 - 1], atol=1e-12)


def test_steepest_descent_takes_the_labs_steps():
    answer, path = solve("steepest-descent", LAB, "f", "grad", x0=(0, 0), eps=1e-5)
    assert_allclose(path[1:3], [(-5 / 7, 0), (-5 / 7, 5 / 7)], atol=1e-4)
    assert_allclose([exact_step(LAB.f, x, -LAB.grad(x)) for x in path[:2]], [1 / 14, 1 / 4], 1e-4)
    assert_allclose(answer, (-1, 1), atol=1e-5)
    assert LAB.f(answer) == pytest.approx(-5)


@pytest.mark.parametrize("x0", [(0, 0), (10, 5)])
def test_newton_takes_one_step_on_the_lab_quadratic(x0):
    answer, path = solve("newton", LAB, "f", "grad", "hess", x0=x0, eps=1e-10)
    assert len(path) == 2
    assert_allclose(answer, (-1, 1))


def test_newton_takes_five_steps_on_rosenbrock_from_an_indefinite_hessian():
    problem = lectures.rosenbrock()
    answer, path = solve("newton", problem, "f", "grad", "hess", x0=(0.002, 2), eps=1e-6)
    assert np.linalg.eigvalsh(problem.hess(path[0]))[0] < 0
    assert len(path) - 1 == 5
    assert_allclose(answer, (1, 1))


def test_exact_steps_along_conjugate_directions_reach_the_minimum():
    f, x = lectures.ELLIPSE.f, np.ones(2)
    for d, step, point in [((1, 2), 9 / 17, (8 / 17, -1 / 17)), ((1, -1 / 8), 8 / 17, (0, 0))]:
        found = exact_step(f, x, -np.array(d))
        x = x - found * np.array(d)
        assert found == pytest.approx(step, abs=1e-5)
        assert_allclose(x, point, atol=1e-5)


@pytest.mark.parametrize("slug", ["dichotomy", "golden-section"])
def test_the_minimum_of_the_notes_example_is_the_end_point(slug):
    task, problem = get_task(slug), lectures.INTERVAL_CASES[0].problem
    assert task.solver(task.function)(problem.f, -3, 8, 0.05) == pytest.approx(8, abs=0.05)
    assert problem.f(8) == pytest.approx(1.03707, abs=5e-6)
