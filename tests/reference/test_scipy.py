"""The first four reference solvers, and finite differences, against scipy on hidden cases."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

from reference.catalogue import get_task
from worker.running.variant import build_variant


@pytest.mark.parametrize("slug", ["dichotomy", "golden-section"])
def test_interval_searches(slug):
    for trial in build_variant(get_task(slug), seed=1):
        problem = trial.case.problem
        theirs = optimize.minimize_scalar(
            problem.f, bounds=(problem.a, problem.b), options={"xatol": trial.eps / 10}
        )
        assert trial.answer == pytest.approx(theirs.x, abs=trial.eps)


@pytest.mark.parametrize("slug", ["steepest-descent", "newton"])
def test_descent_methods(slug):
    for trial in build_variant(get_task(slug), seed=1):
        problem, x0 = trial.case.problem, trial.case.arguments["x0"]
        theirs = optimize.minimize(
            problem.f, x0, jac=problem.grad, hess=problem.hess, method="trust-exact", tol=1e-10
        )
        assert np.linalg.norm(trial.answer - theirs.x) <= trial.eps


def test_finite_differences():
    for trial in build_variant(get_task("finite-differences"), seed=1):
        problem, x = trial.case.problem, trial.case.arguments["x"]
        gradient, hessian = trial.answer
        assert_allclose(gradient, optimize.approx_fprime(x, problem.f), atol=1e-4)
        assert_allclose(hessian, optimize.approx_fprime(x, problem.grad), atol=1e-3)
