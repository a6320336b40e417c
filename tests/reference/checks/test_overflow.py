"""Overflow earns nothing, whichever of NaN, +inf and −inf a processor makes of it."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest

from reference.catalogue import all_tasks, get_task
from reference.catalogue.wolfe.rule import objection
from reference.checks.verdict import Verdict
from reference.evidence.trial import Trial
from reference.text import say
from tests.graded import shared_variant
from worker.marking.scoring import mark
from worker.running.execution import Ending, Execution
from worker.running.trials import run_trial

OVERFLOWS = [math.nan, math.inf, -math.inf]


def blown_up(answer, size):
    if isinstance(answer, tuple):
        return tuple(blown_up(part, size) for part in answer)
    return answer if answer is None or isinstance(answer, str) else (1 + np.abs(answer)) * size


@dataclass
class RunsAway:
    """Makes the reference's calls, and then answers with something huge."""

    reference: Trial
    size: float

    def run(self, invocation, oracle):
        for call in self.reference.log.calls[:60]:
            oracle.call(call.oracle, call.arguments)
        return Execution(Ending.RETURNED, blown_up(self.reference.answer, self.size))


@pytest.mark.slow
@pytest.mark.parametrize("task", all_tasks(), ids=lambda task: task.slug)
def test_a_huge_answer_earns_nothing(task):
    variant = shared_variant(task.slug, 0)
    numeric = [each for each in variant if not isinstance(each.answer, str | None)]
    for size in (1e60, -1e110, 1e160, -1e200, 1e300):
        trials = [run_trial(task, each.case, RunsAway(each, size), each) for each in numeric]
        assert not trials or mark(task, trials).score == 0, size


@pytest.mark.parametrize("value", [*OVERFLOWS, -1.0])
@pytest.mark.parametrize("slope", OVERFLOWS)
def test_a_step_at_which_f_or_its_slope_overflows_is_too_long(value, slope):
    case = get_task("wolfe").public[0]
    ray = case.problem
    broken = replace(
        ray,
        f=lambda x: value if x.any() else ray.f(x),
        grad=lambda x: np.array([slope, 0.0]) if x.any() else ray.grad(x),
    )
    assert objection(replace(case, problem=broken), 1.0).code == "step-too-long"


def test_a_mark_that_is_not_a_number_is_zero():
    trial, verdict = shared_variant("wolfe", 0)[0], Verdict()
    verdict.fault(trial, math.nan, "inaccurate", say("Error of the answer"))
    assert verdict.mark(trial) == 0
