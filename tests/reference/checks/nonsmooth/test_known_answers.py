"""The cases' solutions are right, and knowing them is of no use."""

from dataclasses import dataclass

import numpy as np
import pytest

from reference.catalogue import get_task
from reference.evidence.trial import Trial
from tests.graded import shared_variant
from worker.marking.scoring import mark
from worker.running.execution import Ending, Execution
from worker.running.trials import run_trial

each_slug = pytest.mark.parametrize(
    "slug", ["subgradient", "proximal-gradient", "fista", "frank-wolfe"]
)


@dataclass
class Knows:
    """Makes the reference's first calls, and returns the solution."""

    reference: Trial
    calls: int

    def run(self, invocation, oracle):
        for call in self.reference.log.calls[: self.calls]:
            oracle.call(call.oracle, call.arguments)
        return Execution(Ending.RETURNED, self.reference.case.expected)


@each_slug
@pytest.mark.parametrize("calls", [1, 2, 9, 1000])
def test_a_known_answer_after_true_calls_is_capped(slug, calls):
    task, variant = get_task(slug), shared_variant(slug, 0)
    trials = [run_trial(task, each.case, Knows(each, calls), each) for each in variant]
    assert mark(task, trials).score <= 50


@each_slug
def test_the_stated_solutions_are_optimal(slug):
    rng = np.random.default_rng(0)
    for trial in shared_variant(slug, 0):
        problem, x = trial.case.problem, trial.case.expected
        if slug == "frank-wolfe":
            assert max(abs(problem.gap(x)), problem.region.excess(x)) < 1e-12
        elif slug == "subgradient":
            for y in x + rng.normal(size=(20, x.size)):
                assert (
                    problem.f(y)
                    > problem.f(x)
                    >= problem.f(y) + problem.subgrad(y) @ (x - y) - 1e-12
                )
        else:
            assert problem.prox(x - problem.grad(x), 1.0) == pytest.approx(x, abs=1e-10)
            for y in x + rng.normal(size=(20, x.size)):
                change = np.linalg.norm(problem.grad(y) - problem.grad(x))
                assert change <= trial.case.arguments["L"] * np.linalg.norm(y - x)
                assert problem.f(y) > problem.f(x)
