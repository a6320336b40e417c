"""What an entry to a contest earns, and what it is told."""

import json
from contextlib import nullcontext

import pytest

from reference.catalogue import get_task
from reference.contests.baselines import eligible
from reference.contests.rules import INTERFACES
from reference.contests.task import contest_task, hidden_problems
from reference.customisation import Customisation, customise
from reference.interfaces import OFFERS
from tests import entrants
from tests.reference.test_contests import rules
from worker.contests.heats import baseline_results
from worker.contests.vetting import warnings_about
from worker.grading import grade
from worker.intake import Upload
from worker.plots.drawing import svg
from worker.running import trials
from worker.running.trusted import TrustedRunner
from worker.running.variant import public_cases
from worker.showing.text import report_text

SEED = 5
SMALL = rules(families=["convex", "rosenbrock"], problems=2)
QUADRATICS = {"families": ["quadratic"], "problems": 2, "baselines": {}}


class InProcess:
    name = "test"

    def open(self, program, limits):
        source = f"from __future__ import annotations\n{program.files[program.entry]}"
        return nullcontext(TrustedRunner.from_source(source))


def graded(source, contest=SMALL, seed=SEED, sandbox=None, **changes):
    task = customise(contest_task("contest-1", contest), Customisation(**changes))
    return grade(
        task, Upload("entry.py", source.encode()), seed=seed, sandbox=sandbox or InProcess()
    )


def entry(*lines, contest=SMALL):
    body = "".join(f"    {line}\n" for line in lines)
    return f"import numpy as np\n\ndef minimise({', '.join(contest.parameters)}):\n{body}"


def codes(report):
    return [finding.code for finding in report.findings]


def test_digits_are_those_of_the_relative_gap():
    """On a quadratic, nine tenths of Newton's step leave a hundredth of the gap."""
    contest = rules(oracles=["f", "grad", "hess"], **QUADRATICS)
    source = entry("f(x0 - 0.9 * np.linalg.solve(hess(x0), grad(x0)))", contest=contest)
    report = graded(source, contest)
    assert (report.contest.digits, report.score) == (2, round(100 * 2 / 12, 2))
    assert [(each.digits, each.costs) for each in report.contest.profiles] == [
        *((1, (9, 9)), (4, ()), (8, ()), (12, ()))
    ]


@pytest.mark.parametrize("last", ["f(x)", "return x"])
@pytest.mark.parametrize(("budget", "score"), [(9, 100), (8, 0)])
def test_a_point_counts_only_if_the_budget_pays_for_it(last, budget, score):
    contest = rules(oracles=["f", "grad", "hess"], budget=budget, **QUADRATICS)
    source = entry("x = x0 - np.linalg.solve(hess(x0), grad(x0))", last, contest=contest)
    assert graded(source, contest).score == score


def test_the_best_point_counts_whatever_follows_it():
    steps = ("x = x0 - 0.01 * grad(x0)", "f(x)")
    plain = graded(entry(*steps, "return x")).contest.digits
    assert plain > 0
    for ending in ("return x0", "return x * np.nan", "f(x * 1e300); f(x * np.nan)", "[][0]"):
        assert graded(entry(*steps, ending)).contest.digits == plain
    assert codes(graded(entry(*steps, "[][0]")))[0] == "exception"


def test_running_out_of_budget_is_no_failure(monkeypatch):
    monkeypatch.setattr(trials, "PATIENCE", 0)
    report = graded(entrants.WEAK)
    assert {case.outcome for case in report.cases} == {"inaccurate"}
    assert {case.figures["spent"] for case in report.cases} == {SMALL.budget}
    assert "call-limit" not in codes(report)


def test_points_outside_the_interval_earn_nothing():
    contest = rules(interface="interval", families=["end"], baselines={})
    outside = graded(entry("f(a - 1e-9); f(b + 1e-9)", contest=contest), contest)
    assert (outside.score, codes(outside)[0]) == (0, "no-progress")
    assert graded(entry("f(a); f(b)", contest=contest), contest).score == 100


def test_rounding_does_not_hold_back_an_exact_answer():
    contest = rules(interface="least-squares", families=["noisy-fit"], digits=14, budget=90)
    source = get_task("gauss-newton").reference_source()
    source += entry("gauss_newton(residual, jac, x0, 0)", contest=contest)
    report = graded(source, contest)
    assert (report.score, report.findings) == (100, ())


def test_a_baseline_runs_on_the_same_terms_and_must_be_beaten():
    contest = rules(SMALL, baselines={"bfgs": 25, "steepest-descent": 15})
    source = get_task("bfgs").reference_source() + entry("return bfgs(f, grad, x0, 1e-10)")
    report = graded(source, contest)
    same, weaker = report.contest.baselines
    assert (same.digits, same.profiles) == (report.contest.digits, report.contest.profiles)
    assert (same.beaten, weaker.beaten) == (False, True)
    assert report.score == pytest.approx(15 + 60 * same.digits / 12, abs=0.01)
    assert [(x.code, x.points) for x in report.findings] == [("baseline-ahead", 25)]


@pytest.mark.parametrize("interface", INTERFACES)
def test_every_eligible_baseline_makes_progress_on_every_family(interface):
    offer = OFFERS[interface]
    contest = rules(
        interface=interface, oracles=offer.oracles, families=[*offer.families], problems=1
    )
    everyone = dict.fromkeys((task.slug for task in eligible(interface, offer.oracles)), 0.0)
    for seed in (None, SEED):
        results = baseline_results(contest.model_copy(update={"baselines": everyone}), seed)
        assert len(results) > 1 and min(each.digits for each in results) > 0.3


@pytest.mark.parametrize("interface", INTERFACES)
def test_the_defaults_leave_room_above_the_baselines(interface):
    contest = rules(interface=interface)
    assert len(contest.baselines) > 1 and not warnings_about(contest, SEED)
    assert "every digit" in str(warnings_about(rules(contest, digits=2, budget=150), SEED)[0])


@pytest.mark.parametrize(
    ("lines", "code"),
    [
        (["return x0"], "no-work"),
        (["x = x0", "while True: x = x + 0.01 * grad(x)"], "no-progress"),
        (["return x0 - 0.01 * grad(x0)"], "budget-unused"),
        (["x = x0", "for k in range(99): x = x - 0.01 * 0.1**k * grad(x); f(x + k)"], "stalled"),
        (["x = x0", "while True: x = x - 0.005 * (grad(x) + grad(x))"], "repeated-calls"),
    ],
)
def test_the_first_finding_names_the_waste(lines, code):
    assert codes(graded(entry(*lines)))[0] == code


def test_an_entry_that_beats_every_baseline_learns_its_weakest_family():
    report = graded(entrants.STRONG, rules(SMALL, baselines={"steepest-descent": 10}))
    assert codes(report) == ["digits-short"] and "Rosenbrock" in report.findings[0].message


def test_practice_has_only_public_problems_and_a_grade_only_hidden_ones():
    practice, full = graded(entrants.STRONG, seed=None), graded(entrants.STRONG)
    assert [case.hidden for case in practice.cases] == [False, False]
    hidden = [case.figures["digits"] for case in full.cases if case.hidden]
    assert full.contest.digits == pytest.approx(sum(hidden) / 4, abs=0.011)
    task = contest_task("contest-1", SMALL)
    assert b"<svg" in svg("budget", task, public_cases(task)[0], practice.cases[0].trace)
    assert "Digits (best baseline)" in report_text(full, "", words=str, width=100, colour=False)


def test_a_student_learns_nothing_of_a_hidden_problem(local_sandbox):
    source = entry("print(x0.tolist()); f(x0)", "raise ValueError(x0.tolist())")
    report = graded(source, sandbox=local_sandbox)
    starts = [f"{case.arguments['x0'][0]:.12f}"[:7] for case in hidden_problems(SMALL, SEED)]
    whole, own = (json.dumps(x.model_dump(mode="json")) for x in (report, report.for_student()))
    assert all(each in whole and each not in own for each in starts)
    assert report.findings[0].location.line == 5


@pytest.mark.slow
def test_ready_solvers_are_forbidden_unless_allowed(local_sandbox):
    source = "from scipy.optimize import minimize\n" + entry("minimize(f, x0, jac=grad)")
    refused = graded(source, sandbox=local_sandbox)
    assert (refused.score, codes(refused)[0]) == (0, "forbidden-import")
    allowed = graded(source, sandbox=local_sandbox, allowed_imports=["scipy.optimize"])
    assert allowed.contest.digits > 3
