"""The families behind the stochastic tasks, and their solvers, against independent answers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from reference.catalogue import get_task
from reference.catalogue.adam.solver import adam
from reference.catalogue.annealing.solver import annealing
from reference.catalogue.metropolis.solver import metropolis
from reference.catalogue.random_descent.solver import random_descent
from reference.catalogue.sgd.solver import sgd
from reference.problems import lectures
from reference.problems.basins import POWERS, basins
from reference.problems.energies import WELLS, Energy
from reference.problems.finite_sums import LOSSES, finite_sum

generators = st.integers(0, 2**32).map(np.random.default_rng)


@given(st.sampled_from(sorted(LOSSES)), generators)
def test_a_finite_sum_has_its_gradient_and_minimiser(kind, rng):
    problem, x = finite_sum(kind, rng, 48, 3), rng.normal(size=3)
    differences = [(problem.f(x + h) - problem.f(x - h)) / 2e-5 for h in 1e-5 * np.eye(3)]
    batches = [problem.batch_grad(x, batch) for batch in rng.permutation(48).reshape(-1, 6)]
    assert problem.grad(x) == pytest.approx(differences, abs=1e-7)
    assert np.mean(batches, axis=0) == pytest.approx(problem.grad(x))
    assert problem.grad(problem.minimiser) == pytest.approx(0, abs=1e-14)


@given(st.sampled_from(sorted(POWERS)), generators)
def test_no_other_basin_is_lower_than_the_runner_up(kind, rng):
    problem = basins(kind, rng)
    for cell in ((0, -1), (1, 1), (2, 1), (3, 1)):
        x = problem.local_minimiser(*cell)
        around = x + 1e-3 * np.vstack([np.eye(2), -np.eye(2)])
        assert min(map(problem.f, around)) > problem.f(x) >= problem.runner_up - 1e-9
    assert problem.runner_up > problem.f(problem.minimiser) + 1


@pytest.mark.parametrize("kind", WELLS)
def test_mean_energy_agrees_with_quadrature(kind):
    well = WELLS[kind]
    mass, _ = integrate.quad(lambda y: np.exp(-well(y)), -30, 30, points=[0, 3])
    moment, _ = integrate.quad(lambda y: well(y) * np.exp(-well(y)), -30, 30, points=[0, 3])
    assert Energy(kind, 3.0, 0.5, np.ones(2)).mean_excess == pytest.approx(6 * moment / mass)


def test_metropolis_samples_the_normal_distribution():
    chain = metropolis(lambda x: x @ x / 2, np.zeros(1), 4.0, 5.0, 20_000, np.random.default_rng(0))
    assert stats.kstest(chain[::20, 0], stats.norm(scale=2).cdf).pvalue > 0.01


def test_adam_starts_with_a_step_of_alpha_in_each_coordinate():
    x = adam(lectures.ELLIPSE.grad, np.array([1.0, -1.0]), 0.1, 0.9, 0.999, 1)
    assert x == pytest.approx([0.9, -0.9])


def test_adam_follows_the_second_step_of_the_formula():
    # The gradients are 2 and 1, so the corrected means are 1/0.75 and 1.5/0.75.
    x = adam(lambda x: 2 * x, np.ones(1), 0.5, 0.5, 0.5, 2)
    assert x == pytest.approx(0.5 - 0.5 * (4 / 3) / np.sqrt(2))


def test_sgd_approaches_scipys_minimiser():
    rng = np.random.default_rng(0)
    problem = finite_sum("logistic regression", rng, 48, 3)
    x = sgd(problem.batch_grad, 48, np.ones(3), 1.0, 8, 300, rng)
    assert x == pytest.approx(optimize.minimize(problem.f, np.ones(3), tol=1e-9).x, abs=0.05)


def test_random_descent_approaches_the_lab_minimiser():
    x = random_descent(lectures.LAB_QUADRATIC.f, np.zeros(2), 0.25, 2000, np.random.default_rng(0))
    assert x == pytest.approx([-1, 1], abs=0.02)


def test_annealing_finds_the_basin_that_scipy_finds_and_a_local_search_misses():
    case = get_task("annealing").public[0]
    f, x0 = case.problem.f, case.arguments["x0"]
    theirs = optimize.dual_annealing(f, [(-5, 5)] * 2, maxiter=100, seed=0).x
    assert annealing(f, x0, 400, np.random.default_rng(0)) == pytest.approx(theirs, abs=0.1)
    assert optimize.minimize(f, x0).fun > case.problem.runner_up
