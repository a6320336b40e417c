"""Every derivative that a task hands out, against differences of the function beside it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.cases import Callback
from reference.catalogue import all_tasks

PAIRS = [("f", "grad"), ("grad", "hess"), ("residual", "jac"), ("cons", "cons_jac")]


def pairs_of(case):
    return [
        (case.arguments[value], case.arguments[derivative])
        for value, derivative in PAIRS
        if all(isinstance(case.arguments.get(name), Callback) for name in (value, derivative))
    ]


def differences(function, x, h):
    columns = [np.subtract(function(x + e), function(x - e)) / (2 * h) for e in h * np.eye(x.size)]
    return np.array(columns).T


@pytest.mark.parametrize(
    "task", [task for task in all_tasks() if pairs_of(task.public[0])], ids=lambda task: task.slug
)
@settings(max_examples=3)
@given(seed=st.integers(0, 2**32))
def test_derivatives_match_finite_differences(task, seed):
    rng = np.random.default_rng(seed)
    for case in [*task.public, *(family.draw(rng) for family in task.hidden)]:
        start = case.arguments["x0" if "x0" in case.arguments else "x"]
        x = start + 0.01 * rng.normal(size=start.size)
        for value, derivative in pairs_of(case):
            exact = derivative.function(x)
            # Badly scaled families need a finer step, and flat or very high ones a coarser.
            miss = min(
                np.linalg.norm(differences(value.function, x, h) - exact)
                for h in (1e-3, 1e-5, 1e-7)
            )
            assert miss <= 1e-6 * max(np.linalg.norm(exact), 1), case.kind
