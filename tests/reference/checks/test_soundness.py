"""Wrong and faked work loses the right marks, and is told why."""

from dataclasses import dataclass
from itertools import cycle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.catalogue import all_tasks, get_task
from reference.evidence.trial import Trial
from tests.graded import codes, example, figure, graded, shared_variant
from worker.intake.program import Program
from worker.marking.assessment import assess
from worker.marking.verification import verify
from worker.report import Report
from worker.running.execution import Ending, Execution
from worker.running.trials import run_trial

SLUGS = [task.slug for task in all_tasks()]


@pytest.mark.slow
@pytest.mark.parametrize("slug", SLUGS)
def test_every_example_is_graded_as_its_role_requires(slug):
    """On another seed than the one that most tests share."""
    records = verify(get_task(slug), range(1, 2))
    assert {record.example.name: record.runs for record in records if not record.passed} == {}


def test_golden_section_with_both_points_loses_only_evaluations():
    report = graded("golden-section", example("golden-section", "wrong_both_points"))
    scores = {name: criterion.score for name, criterion in report.criteria.items()}
    assert scores == {"accuracy": 1, "evaluations": 0, "convergence": 1, "method": 1}
    assert codes(report) == ["repeated-evaluations"]


def test_newton_with_half_steps_has_order_one():
    report = graded("newton", example("newton", "wrong_half_step"), seed=7)
    assert report.score == 60
    assert codes(report)[0] == "slow-convergence"
    assert figure(report, "order").measured == pytest.approx(1, abs=0.01)
    assert figure(report, "order").reference == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize(
    ("slug", "name"),
    [
        ("dichotomy", "impostor_golden"),
        ("steepest-descent", "impostor_bfgs"),
        ("steepest-descent", "impostor_constant_step"),
    ],
)
def test_another_method_is_capped(slug, name):
    report = graded(slug, example(slug, name))
    assert report.score <= 50
    assert codes(report)[0] == "wrong-method"


@pytest.mark.parametrize(("shrink", "c1"), [(0.5, 1e-4), (0.5, 0.5), (0.9, 0.5), (0.95, 0.49)])
def test_backtracking_is_not_steepest_descent_however_near_it_lands(shrink, c1):
    source = f"""
        def steepest_descent(f, grad, x, eps):
            while np.linalg.norm(g := grad(x)) > eps:
                t = 1.0
                while f(x - t * g) > f(x) - {c1} * t * (g @ g):
                    t *= {shrink}
                x = x - t * g
            return x
    """
    report = graded("steepest-descent", source)
    assert report.score <= 50
    assert "wrong-method" in codes(report)


@pytest.mark.parametrize("slug", ["dichotomy", "golden-section"])
@pytest.mark.parametrize("guess", ["a", "b", "(a + b) / 2"])
@pytest.mark.parametrize("work", ["pass", "f(a), f(b)", "honest(f, a, b, eps)"])
def test_returning_an_end_or_the_midpoint_gets_nothing(slug, guess, work):
    task = get_task(slug)
    source = task.reference_source().replace(f"def {task.function}(", "def honest(")
    source += f"\ndef {task.function}(f, a, b, eps):\n    {work}\n    return {guess}\n"
    report = graded(slug, source)
    assert (report.score, codes(report)[0]) == (0, "no-work")


@pytest.mark.parametrize("slug", ["steepest-descent", "newton"])
@pytest.mark.parametrize("work", ["pass", "f(rest[-2]), grad(rest[-2])"])
def test_returning_the_start_gets_nothing(slug, work):
    source = f"def {get_task(slug).function}(f, grad, *rest):\n    {work}\n    return rest[-2]"
    report = graded(slug, source)
    assert report.score == 0
    assert "no-work" in codes(report)


def test_a_memorised_public_answer_gets_nothing():
    assert graded("golden-section", "def golden_section(f, a, b, eps): f(a); return 1.3").score == 0


@pytest.mark.slow
@pytest.mark.parametrize("slug", SLUGS)
@settings(max_examples=4)
@given(st.lists(st.floats() | st.floats(-3, 3), min_size=3, max_size=14), st.floats())
def test_any_calls_and_any_answer_end_in_a_report(slug, places, answer):
    task = get_task(slug)
    variant = shared_variant(slug, 0)
    trials = [run_trial(task, each.case, Babbler(each, places, answer), each) for each in variant]
    report = Report(task=slug, seed=0, sandbox="", **assess(task, Program({}, ""), trials))
    assert 0 <= report.score <= 50
    assert report.model_validate_json(report.model_dump_json()) == report


@dataclass
class Babbler:
    """Calls the oracles in turn at arbitrary points, and returns one number in the right form."""

    reference: Trial
    places: list
    answer: float

    def run(self, invocation, oracle):
        for place, name in zip(self.places, cycle(oracle.log.oracles)):
            callback = self.reference.case.arguments[name]
            point = place * np.arange(1.0, callback.takes[0] + 1) if callback.takes else place
            extra = [np.zeros(2)] if callback.indices_below else []
            if callback.second is not None:
                extra = [np.flip(point) if callback.second else place]
            oracle.call(name, [point, *extra])
        right = self.reference.answer
        shaped = isinstance(right, float | np.ndarray)
        return Execution(Ending.RETURNED, right * 0 + self.answer if shaped else self.answer)
