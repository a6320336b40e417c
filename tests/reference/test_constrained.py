"""The constrained tasks' cases and solvers, against their formulas and against scipy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from reference.cases import Callback
from reference.catalogue import get_task
from reference.problems.constrained import FIGURE
from worker.running.trials import arguments_of

seeds = given(seed=st.integers(0, 2**32))


def solved(slug, seed):
    """Each case with its plain arguments and the reference solver's answer."""
    task, rng = get_task(slug), np.random.default_rng(seed)
    for case in [*task.public, *(family.draw(rng) for family in task.hidden)]:
        plain = {
            name: value.function if isinstance(value, Callback) else value
            for name, value in arguments_of(task, case).items()
        }
        yield case, plain, task.solver(task.signature_for(case).name)(**plain)


@settings(max_examples=5)
@given(x=st.tuples(st.floats(-3, 3), st.floats(-3, 3)))
def test_the_textbook_figure_has_its_formulas(x):
    u, v = x
    assert 100 * FIGURE.f(np.array(x)) == pytest.approx(
        (4 * u - 2 * v + 10) ** 2 + (u + 2 * v) ** 2, abs=1e-9
    )
    assert FIGURE.cons(np.array(x)) == pytest.approx([(u - 1) ** 2 + v**2 - 1, v - u], abs=1e-12)


@pytest.mark.parametrize(("slug", "side"), [("penalty", 1), ("barrier", -1)])
@settings(max_examples=3)
@seeds
def test_penalty_and_barrier_agree_with_sqp_from_their_own_sides(slug, side, seed):
    for case, plain, x in solved(slug, seed):
        problem = case.problem
        limits = optimize.NonlinearConstraint(problem.cons, -np.inf, 0)
        best = optimize.minimize(problem.f, plain["x0"], constraints=limits, tol=1e-12)
        assert best.x == pytest.approx(case.expected, abs=1e-4)
        assert problem.f(x) == pytest.approx(best.fun, abs=plain["eps"])
        assert np.sign(problem.cons(x).max()) == (side if problem.binds else -1)
        assert slug == "penalty" or problem.cons(plain["x0"]).max() < 0


@settings(max_examples=3)
@seeds
def test_projected_gradient_cases_keep_the_statements_promises(seed):
    for case, plain, x in solved("projected-gradient", seed):
        assert x == pytest.approx(case.expected, abs=1e-4)
        assert plain["project"](plain["x0"]) == pytest.approx(plain["x0"])
        curvatures = np.linalg.eigvalsh(case.problem.hess(plain["x0"]))
        assert 1.5 <= curvatures[0] <= curvatures[-1] <= 20


@settings(max_examples=5)
@seeds
def test_nnls_agrees_with_scipy(seed):
    for case, plain, x in solved("nnls", seed):
        assert x == pytest.approx(optimize.nnls(**plain)[0], abs=1e-9)
        assert x == pytest.approx(case.expected, abs=1e-9)


def test_projections_of_the_worked_examples():
    answers = [case.expected.tolist() for case in get_task("projections").public]
    assert answers[:5] == [[2.5, 3], [0, 2], [1, 3], [1, 0], [2, 2, 2, 5]]
    in_space = [[2, 1.5, 2], [3, 0, 0], [-4, 2, 0], [1, 0, 2]]
    assert np.array(answers[5:9]) == pytest.approx(np.array(in_space))
    assert answers[9:] == [[2, 3], [1, 1]]


@settings(max_examples=5)
@seeds
def test_projections_agree_with_scipy(seed):
    for case, plain, x in solved("projections", seed):
        if case.kind == "monotone":
            assert x == pytest.approx(optimize.isotonic_regression(plain["a"]).x)
        if case.kind == "box":
            bounds = plain["lower"], plain["upper"]
            assert x == pytest.approx(
                optimize.lsq_linear(np.eye(x.size), plain["a"], bounds, "bvls").x
            )


@settings(max_examples=10)
@seeds
def test_kkt_check_finds_the_planted_multipliers(seed):
    for case, _, answer in solved("kkt-check", seed):
        assert answer == (None if case.expected is None else pytest.approx(case.expected, abs=1e-9))
