"""The second-order and least-squares solvers against scipy, and the promises of their families."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from reference.catalogue import get_task
from reference.problems import fits, flattening, lectures, nonconvex

seeds = given(seed=st.integers(0, 2**32))


def solved(slug):
    task, rng = get_task(slug), np.random.default_rng(1)
    for case in [*task.public, *(family.draw(rng) for family in task.hidden)]:
        values = (case.arguments[name] for name in task.signatures[0].parameters)
        yield case, task.solver(task.function)(*(getattr(v, "function", v) for v in values))


@pytest.mark.parametrize("slug", ["newton-damped", "newton-frozen", "trust-region"])
def test_minimisers_agree_with_scipy(slug):
    for case, x in solved(slug):
        problem, x0 = case.problem, case.arguments["x0"]
        theirs = optimize.minimize(
            problem.f, x0, jac=problem.grad, hess=problem.hess, method="trust-exact", tol=1e-9
        )
        assert x == pytest.approx(theirs.x, abs=1e-5), case.kind


@pytest.mark.parametrize("slug", ["gauss-newton", "levenberg-marquardt"])
def test_fits_agree_with_scipy(slug):
    for case, x in solved(slug):
        problem, x0 = case.problem, case.arguments["x0"]
        theirs = optimize.least_squares(problem.residual, x0, problem.jac, method="lm", ftol=1e-14)
        assert x == pytest.approx(theirs.x, abs=1e-5), case.kind
        assert x == pytest.approx(problem.minimiser, abs=1e-5), case.kind


def test_covariance_agrees_with_curve_fit():
    for case, matrix in solved("fit-covariance"):
        residual, x = case.problem.residual, case.arguments["x"]
        zeros = 0 * residual(x)
        _, theirs = optimize.curve_fit(lambda _, *p, r=residual: r(np.array(p)), zeros, zeros, x)
        assert np.linalg.norm(matrix - theirs) <= 1e-4 * np.linalg.norm(theirs)


def test_covariance_of_a_line_matches_the_closed_form():
    _, matrix = next(solved("fit-covariance"))
    assert matrix == pytest.approx(2.7 / 2 * np.array([[0.7, -0.3], [-0.3, 0.2]]))


@settings(max_examples=15)
@seeds
def test_full_newton_steps_end_at_the_saddle(seed):
    case = nonconvex.saddle_case(np.random.default_rng(seed), eps=1e-7)
    problem, x = case.problem, case.arguments["x0"]
    for _ in range(12):
        x = x - np.linalg.solve(problem.hess(x), problem.grad(x))
    assert np.linalg.norm(problem.grad(x)) < 1e-9
    assert np.linalg.eigvalsh(problem.hess(x))[0] < -0.5


@settings(max_examples=15)
@seeds
def test_gauss_newton_runs_away_on_saturating_equations(seed):
    case = fits.saturating_case(np.random.default_rng(seed))
    problem, x = case.problem, case.arguments["x0"]
    for _ in range(6):
        x = x - np.linalg.solve(problem.jac(x), problem.residual(x))
    assert problem.f(x) > 2 * problem.f(case.arguments["x0"])


def test_overshoot_cases_defeat_full_steps_and_a_quadratic_does_not():
    case = flattening.overshoot_case(np.random.default_rng(0), 1e-8, spare_rows=3)
    assert not flattening.full_steps_converge(case.problem, case.arguments["x0"])
    assert flattening.full_steps_converge(lectures.LAB_QUADRATIC, np.array([10.0, 5.0]))
