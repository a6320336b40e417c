"""A slip costs about the same on every seed."""

import pytest

from reference.catalogue import get_task
from tests.graded import codes, example, graded
from worker.marking.mutation.tally import STEADY_WITHIN
from worker.marking.verification import WRONG_BELOW

SLIPS = [
    ("finite-differences", "honest_nested", "1 + abs(x)", "1 - abs(x)"),
    ("sgd", "honest_predrawn_column", "x0.reshape(-1, 1)", "x0.reshape(-1, 2)"),
    ("annealing", "honest_stages_lists", "x, fx = y, fy", "x = y"),
    ("heavy-ball", "honest_plain_first_step", "L**0.5 - mu**0.5", "L**0.5 - mu"),
]


@pytest.mark.parametrize(("slug", "name", "right", "wrong"), SLIPS, ids=[s[0] for s in SLIPS])
def test_a_slip_is_marked_down_alike(slug, name, right, wrong):
    source = example(slug, name).replace(right, wrong)
    scores = [graded(slug, source, seed).score for seed in (1, 2, 3)]
    assert max(scores) < WRONG_BELOW
    assert max(scores) - min(scores) <= STEADY_WITHIN


def test_annealing_that_returns_its_highest_point_earns_no_accuracy():
    source = f"""{get_task("annealing").reference_source()}
chain = annealing
def annealing(f, x0, steps, rng):
    seen = []
    def noted(x):
        seen.append((f(x), list(x)))
        return seen[-1][0]
    chain(noted, x0, steps, rng)
    return max(seen)[1]
"""
    report = graded("annealing", source, 1)
    assert report.criteria["accuracy"].score == 0


def test_stepping_back_once_is_named_on_a_seed_that_draws_a_case_where_it_cycles():
    assert "one-step-back" in codes(graded("nnls", example("nnls", "wrong_one_step_back"), 13))
