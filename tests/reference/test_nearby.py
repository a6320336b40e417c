"""Steady cases keep their shape on every seed, and still differ in their answers."""

import numpy as np
import pytest

from reference.catalogue import get_task
from reference.customisation import Customisation, customise
from tests.graded import graded
from worker.running.variant import hidden_trials


def nearest(trial, others):
    start = trial.case.arguments["x0"]
    alike = [each for each in others if each.case.arguments["x0"].size == start.size]
    return min(alike, key=lambda each: np.linalg.norm(each.case.arguments["x0"] - start))


@pytest.mark.parametrize("changes", [{}, {"eps_factor": 10}])
def test_each_case_has_a_near_twin_on_another_seed(changes):
    task = customise(get_task("newton"), Customisation(**changes))
    first, second = hidden_trials(task, 0), hidden_trials(task, 1)
    for trial in first:
        twin = nearest(trial, second)
        assert twin.case.kind == trial.case.kind
        assert 0.01 < np.linalg.norm(twin.answer - trial.answer) < 0.4


@pytest.mark.parametrize("slug", ["newton", "bfgs", "gradient-constant"])
def test_the_answers_of_another_seed_solve_no_case(slug):
    task = get_task(slug)
    known, own = hidden_trials(task, 0), hidden_trials(task, 1)
    for trial in own:
        error = np.linalg.norm(nearest(trial, known).answer - trial.answer)
        assert error > 20 * trial.eps


def test_a_slip_that_depends_on_the_case_costs_the_same_on_every_seed():
    source = """
        def gradient_constant(grad, x, eps, L):
            while (g := grad(x)).sum() > eps**2:
                x = x - g / L
            return x
    """
    scores = [graded("gradient-constant", source, seed).score for seed in range(6)]
    assert 0 < min(scores) <= max(scores) <= min(scores) + 10
