import numpy as np
import pytest
from numpy.testing import assert_allclose

from reference.catalogue import get_task
from reference.methods.exact_step import exact_step
from reference.problems import lectures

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
