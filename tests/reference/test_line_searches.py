import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import line_search, minimize_scalar

from reference.catalogue import get_task
from reference.catalogue.armijo import rule as armijo
from reference.catalogue.goldstein import rule as goldstein
from reference.catalogue.wolfe import rule as wolfe
from reference.problems.rays import KINDS, Rays
from worker.running.trials import arguments_of


def solve(slug, case, **instead):
    task = get_task(slug)
    arguments = {**arguments_of(task, case), **instead}
    return task.solver(task.function)(*(getattr(a, "function", a) for a in arguments.values()))


def cases(slug):
    task, rng = get_task(slug), np.random.default_rng(5)
    return [*task.public, *(family.draw(rng) for family in task.hidden)]


@pytest.mark.parametrize("slug", ["uniform-search", "fibonacci", "parabolic"])
def test_interval_searches_agree_with_scipy(slug):
    for case in cases(slug):
        problem, eps = case.problem, case.arguments["eps"]
        bounds, options = (problem.a, problem.b), {"xatol": eps / 100}
        found = minimize_scalar(problem.f, bounds=bounds, method="bounded", options=options)
        assert solve(slug, case) == pytest.approx(found.x, abs=1.05 * eps)


def test_uniform_search_takes_three_rounds_on_the_lecture_example():
    case, points = get_task("uniform-search").public[0], []
    x = solve("uniform-search", case, f=lambda x: points.append(x) or case.problem.f(x))
    assert (len(points), x) == (27, pytest.approx(7.956))


def test_fibonacci_needs_n_11_for_a_hundredth():
    points = []
    get_task("fibonacci").solver("fibonacci")(lambda x: points.append(x) or x, 0.0, 1.0, 0.01)
    assert np.multiply(points, 144) == pytest.approx([55, 89, 34, 21, 13, 8, 5, 3, 2, 1])


def test_one_vertex_solves_a_parabola():
    assert solve("parabolic", get_task("parabolic").public[1]) == pytest.approx(1 / 14, abs=1e-15)


def test_the_rules_on_the_lab_quadratic():
    # φ = 700α² − 100α, so the decrease is 1 − 7α of the tangent's and the slope 1 − 14α of φ′(0).
    case = get_task("armijo").public[0]
    assert solve("armijo", case) == case.expected == 1 / 16
    assert [armijo.accepts(case, step) for step in (0, 0.107, 0.108)] == [False, True, False]
    case, steps = get_task("goldstein").public[0], (0.035, 0.036, 0.107, 0.108)
    assert [goldstein.accepts(case, step) for step in steps] == [False, True, True, False]
    case, steps = get_task("wolfe").public[0], (0.007, 0.008, 0.14, 0.143)
    assert [wolfe.accepts(case, step) for step in steps] == [False, True, True, False]
    assert [wolfe.accepts(case, step, strong=True) for step in steps] == [False, True, False, False]


def test_scipy_and_the_reference_both_find_strong_wolfe_steps():
    for case in cases("wolfe"):
        ray, c1, c2 = case.problem, case.arguments["c1"], case.arguments["c2"]
        theirs = line_search(ray.f, ray.grad, ray.x, ray.d, c1=c1, c2=c2, maxiter=30)[0]
        assert wolfe.accepts(case, theirs, strong=True)
        assert wolfe.accepts(case, solve("wolfe", case), strong=True)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.sampled_from(KINDS), st.integers(0, 10**6), st.floats(0, 1))
def test_a_ray_points_downhill_and_its_slope_matches_differences(kind, seed, step):
    rays = Rays(lambda rng: {"c1": 0.3}, steps=(0.5, 2.0))
    ray = rays.draw(kind, np.random.default_rng(seed)).problem
    difference = (ray.value(step + 1e-5) - ray.value(step - 1e-5)) / 2e-5
    assert ray.start_slope < 0
    assert ray.slope(step) == pytest.approx(difference, abs=-1e-5 * ray.start_slope)
