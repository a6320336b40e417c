"""The gradient, coordinate and heavy-ball solvers, and the families that they run on."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from reference.catalogue import get_task
from reference.catalogue.gradient_splitting.solver import gradient_splitting
from reference.evidence.iterates.reading import path_of
from reference.methods.splitting import Splitting
from reference.problems import badly_scaled
from reference.problems.lectures import LAB_QUADRATIC
from reference.problems.ravines import PROFILES, Ravines
from worker.running.variant import build_variant

SLUGS = [
    *(f"gradient-{name}" for name in ("constant", "splitting", "armijo", "scaled", "threshold")),
    "coordinate-descent",
    "heavy-ball",
]
FAMILIES = [
    *Ravines(eps=1e-3).families(dict.fromkeys(PROFILES, 1)),
    *badly_scaled.families(eps=1e-3),
]
quick = settings(max_examples=10, derandomize=True, deadline=None)


def test_step_splitting_reproduces_table_1_of_the_lab():
    visited = []

    def grad(x):
        visited.append(x)
        return LAB_QUADRATIC.grad(x)

    gradient_splitting(LAB_QUADRATIC.f, grad, np.zeros(2), 1e-2, 0.1, 0.5)
    lengths = np.linalg.norm(np.diff(visited, axis=0), axis=1)
    assert np.argmax(lengths <= 0.01) + 1 == 13
    assert lengths[:13] == pytest.approx(
        [
            1,
            0.5657,
            0.3299,
            0.2005,
            0.1279,
            0.0855,
            0.0593,
            0.0423,
            0.0306,
            0.0224,
            0.0165,
            0.0122,
            0.009,
        ],
        abs=1e-4,
    )
    points = {
        1: (-1, 0),
        2: (-0.6, 0.4),
        3: (-0.92, 0.48),
        4: (-0.824, 0.656),
        5: (-0.9328, 0.7232),
        6: (-0.91616, 0.80704),
        11: (-0.985217, 0.955737),
    }
    for k, point in points.items():
        assert visited[k] == pytest.approx(point, abs=1e-6)
    assert [LAB_QUADRATIC.f(x) for x in visited[6:14]] == pytest.approx(
        [-4.94104, -4.96814, -4.98267, -4.99054, -4.99483, -4.99717, -4.99845, -4.99915], abs=1e-5
    )
    # The table's column "−f′" is +f′ at the previous point.
    assert LAB_QUADRATIC.grad(visited[4]) == pytest.approx((1.088, -0.672))


@pytest.mark.parametrize("slug", SLUGS)
def test_solver_agrees_with_scipy(slug):
    for trial in build_variant(get_task(slug), 0):
        problem, x0 = trial.case.problem, trial.case.arguments["x0"]
        found = minimize(problem.f, x0, jac=problem.grad, method="BFGS", tol=1e-9)
        if (least := problem.spectrum[0]) > 0:
            assert np.linalg.norm(trial.answer - found.x) <= 1.1 * trial.eps / least + 1e-7
        else:
            assert problem.f(trial.answer) - found.fun <= trial.eps * np.linalg.norm(x0 - found.x)


@pytest.mark.parametrize("slug", ["gradient-splitting", "gradient-armijo"])
@pytest.mark.parametrize("resumes", [False, True])
def test_no_public_search_is_decided_by_a_tie(slug, resumes):
    def rule(shift):
        return Splitting(lambda case, a, g: (case.arguments.get("c1", 0) + shift) * a * g * g)

    task = get_task(slug)
    for trial in build_variant(task, 0)[: len(task.public)]:
        path = path_of(trial, "gradients")
        strict, lax = (
            replace(rule(shift), resumes=resumes)(trial.case, path.points, path.gradients)
            for shift in (1e-6, -1e-6)
        )
        assert np.array_equal(strict, lax)


@pytest.mark.parametrize("family", FAMILIES)
@quick
@given(seed=st.integers(0, 2**32))
def test_derivatives_match_finite_differences(family, seed):
    case = family.draw(np.random.default_rng(seed))
    problem, x = case.problem, case.arguments["x0"]
    moves = 1e-6 * np.eye(x.size)
    for function, derivative in ((problem.f, problem.grad), (problem.grad, problem.hess)):
        slopes = np.array([function(x + h) - function(x - h) for h in moves]) / 2e-6
        assert slopes == pytest.approx(derivative(x), rel=1e-5, abs=1e-5)
    assert problem.grad(problem.minimiser) == pytest.approx(0, abs=1e-11)


@pytest.mark.parametrize("kind", PROFILES)
@quick
@given(seed=st.integers(0, 2**32), reach=st.floats(0, 20))
def test_mu_and_l_bound_the_curvature_everywhere(kind, seed, reach):
    case = Ravines(eps=1e-3).draw(kind, np.random.default_rng(seed))
    curvatures = np.linalg.eigvalsh(case.problem.hess(reach * case.arguments["x0"]))
    assert case.arguments["mu"] - 1e-9 <= curvatures[0]
    assert curvatures[-1] <= case.arguments["L"] + 1e-9
