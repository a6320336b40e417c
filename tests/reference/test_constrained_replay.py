"""What a student learnt of one seed's hidden cases is of next to no use on another."""

from functools import cache

import numpy as np
import pytest

from reference.catalogue import get_task
from worker.marking.scoring import mark
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import hidden_trials

SLUGS = ["penalty", "barrier", "projected-gradient"]
SEEDS = range(1, 6)


@cache
def hidden(slug, seed):
    return hidden_trials(get_task(slug), seed)


@pytest.mark.parametrize("slug", SLUGS)
@pytest.mark.parametrize("as_offset", [False, True])
def test_a_remembered_answer_gains_next_to_nothing(slug, as_offset):
    task = get_task(slug)
    known = [(each.case.arguments["x0"], each.answer) for each in hidden(slug, 0)]

    def replay(f, grad, *rest):
        grad(x0 := rest[-2])
        alike = (pair for pair in known if pair[0].size == x0.size)
        start, answer = min(alike, key=lambda pair: np.linalg.norm(pair[0] - x0))
        return answer + as_offset * (x0 - start)

    runner = TrustedRunner({task.function: replay})
    scores = [mark(task, run_cases(task, hidden(slug, seed), runner)).score for seed in SEEDS]
    assert np.mean(scores) <= 5


@pytest.mark.parametrize("slug", SLUGS)
def test_a_case_is_turned_and_keeps_its_shape(slug):
    def shapes(seed):
        cases = (each.case for each in hidden(slug, seed))
        return sorted(np.linalg.norm(c.arguments["x0"] - c.expected) for c in cases)

    assert shapes(1) == pytest.approx(shapes(2), rel=0.15)
