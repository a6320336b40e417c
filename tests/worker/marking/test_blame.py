"""Findings come by the points at stake, each cause with its effects, and marks keep proportion."""

import pytest

from reference.catalogue import get_task
from reference.customisation import Customisation, customise
from tests.graded import codes, example, graded
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.marking.scoring import LEAST_LOSS, OTHER_METHOD_CAP
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant, hidden_trials

NEWTON = """
def newton(f, grad, hess, x, eps):
    first = x
    for _ in range({cap}):
        g = grad(x)
        if np.linalg.norm({tested}) <= eps:
            break
        x = x - {length} * np.linalg.solve(hess(x), g)
    return {answer}
"""


def newton(cap=100, tested="g", length=1, answer="x"):
    return graded("newton", NEWTON.format(cap=cap, tested=tested, length=length, answer=answer))


def causes(report):
    return [finding for finding in report.findings if finding.effect_of is None]


def test_a_cause_stands_before_its_effects_and_carries_their_points():
    report = newton(length=-1)
    (cause,) = causes(report)
    assert (cause.code, cause.case, cause.step, cause.points) == ("uphill", "public-1", 1, 100)
    assert len(report.findings) > 1
    assert {finding.effect_of for finding in report.findings[1:]} == {"uphill"}


def test_two_faults_are_two_causes_with_the_dearer_first():
    report = newton(tested="grad(x)", length=0.5)
    first, second = causes(report)
    assert (first.code, second.code) == ("slow-convergence", "repeated-evaluations")
    assert first.points > second.points
    assert first.points + second.points == pytest.approx(100 - report.score, abs=0.2)


def test_short_steps_are_not_blamed_on_the_stop():
    assert "stopped-early" not in codes(newton(length=0.1))


def test_one_missed_case_is_no_rounding_error():
    report = newton(answer="x + 3e-5 * (first[0] == 10)")
    assert sum(case.outcome != "solved" for case in report.cases) == 1
    assert report.criteria["accuracy"].score * 40 == pytest.approx(40 - LEAST_LOSS)


def test_a_hidden_case_gives_its_step_and_no_numbers():
    report = newton(length="(1 if len(x) < 4 else -1)")
    found = next(each for each in report.findings if each.step)
    assert found.case.startswith("hidden-")
    assert found.message.endswith(f"step {found.step} of {found.case}.")
    assert (found.departure, found.location) == (None, None)


@pytest.mark.parametrize(("weight", "capped"), [(20, True), (0, False)])
def test_with_no_weight_on_the_method_there_is_no_cap(weight, capped):
    task = customise(get_task("dichotomy"), Customisation(weights={"method": weight}))
    runner = TrustedRunner.from_source(example("dichotomy", "impostor_golden"))
    score = assess(task, Program({}, ""), run_cases(task, build_variant(task, 0), runner))["score"]
    assert score == (OTHER_METHOD_CAP if capped else 100)


def test_hidden_cases_come_in_another_order_for_each_seed():
    task = get_task("stationary-point")
    orders = {tuple(t.case.expected for t in hidden_trials(task, seed)) for seed in range(10)}
    assert len(orders) == 10
    assert len({tuple(sorted(order)) for order in orders}) == 1
