import numpy as np
import pytest
from scipy import linalg, optimize
from scipy.sparse.linalg import cg

from reference.catalogue import get_task
from reference.catalogue.conjugate_directions.solver import conjugate_directions
from reference.catalogue.lanczos.solver import lanczos
from reference.catalogue.linear_cg.solver import linear_cg
from reference.methods.quasi_newton import bfgs_update, dfp_update, sr1_update
from reference.problems import lectures, spectra
from reference.problems.convex import NON_QUADRATIC, Bowls


def test_conjugate_directions_solve_the_lab_example_in_two_steps():
    problem, seen = lectures.LAB_QUADRATIC, []
    x = conjugate_directions(
        lambda x: seen.append(x) or problem.grad(x), problem.curvature, np.zeros(2)
    )
    np.testing.assert_allclose([*seen, x], [(0, 0), (-5 / 7, 0), (-1, 1)], atol=1e-14)


@pytest.mark.parametrize("kind", spectra.DEFINITE)
def test_linear_cg_agrees_with_scipy(kind):
    rng = np.random.default_rng(1)
    a = spectra.DEFINITE[kind](rng)
    b, x0 = rng.normal(size=(2, len(a)))
    for eps in (0.3, 1e-8):
        np.testing.assert_allclose(
            linear_cg(a.dot, b, x0, eps), cg(a, b, x0, rtol=0, atol=eps)[0], atol=1e-9
        )


def test_lanczos_agrees_with_a_householder_reduction():
    a = spectra.DEFINITE["distinct eigenvalues"](np.random.default_rng(2))
    expected = linalg.eigvalsh(linalg.hessenberg(a)[:5, :5])
    np.testing.assert_allclose(lanczos(a.dot, 3 * np.eye(len(a))[0], 5), expected)


@pytest.mark.parametrize("slug", ["nonlinear-cg", "sr1", "dfp", "bfgs"])
@pytest.mark.parametrize("kind", NON_QUADRATIC)
def test_minimisers_agree_with_scipy(slug, kind):
    case, task = Bowls(eps=1e-6).draw(kind, np.random.default_rng(3)), get_task(slug)
    f, grad, x0 = case.problem.f, case.problem.grad, case.arguments["x0"]
    expected = optimize.minimize(f, x0, jac=grad, tol=1e-8).x
    np.testing.assert_allclose(task.solver(task.function)(f, grad, x0, 1e-6), expected, atol=1e-6)


@pytest.mark.parametrize(
    ("update", "theirs", "dual"),
    [
        (sr1_update, optimize.SR1, False),
        (bfgs_update, optimize.BFGS, False),
        (dfp_update, optimize.BFGS, True),
    ],
)
def test_updates_agree_with_scipy(update, theirs, dual):
    """DFP is BFGS for the Hessian itself with s and y exchanged."""
    a, h, other = spectra.second_differences(4), np.eye(4), theirs(init_scale=1.0)
    other.initialize(4, "hess" if dual else "inv_hess")
    for s in np.random.default_rng(4).normal(size=(3, 4)):
        h = update(h, s, a @ s)
        other.update(*((a @ s, s) if dual else (s, a @ s)))
        np.testing.assert_allclose(h, other.get_matrix(), atol=1e-10)
        np.testing.assert_allclose(h @ a @ s, s)
