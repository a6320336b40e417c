"""A contest's rules, problems and statement."""

import re

import numpy as np
import pytest

from reference.catalogue import all_tasks
from reference.contests.baselines import eligible
from reference.contests.choosing import checked, completed
from reference.contests.rules import INTERFACES, Contest
from reference.contests.task import contest_task, hidden_problems
from reference.interfaces import Interface
from reference.refusal import Refusal
from tests.test_translations import formulas_and_code


def rules(before=None, **given):
    return checked(Contest(**completed(given, before)))


def slugs(interface, *oracles):
    return {task.slug for task in eligible(Interface(interface), oracles)}


def test_baselines_follow_from_the_signatures():
    free, first = slugs("unconstrained", "f"), slugs("unconstrained", "f", "grad")
    assert "random-descent" in free and "bfgs" not in free
    assert {"bfgs", "gradient-armijo", "adam"} <= first - free
    assert "newton" in slugs("unconstrained", "f", "grad", "hess") - first
    # They need a bound on the curvature, a constraint or a direction, or do not minimise.
    assert not first & {"heavy-ball", "gradient-constant", "penalty", "armijo", "metropolis"}
    assert {"golden-section", "uniform-search"} <= slugs("interval", "f") - {"parabolic"}
    assert slugs("least-squares", "residual", "jac") >= {"gauss-newton", "levenberg-marquardt"}
    plain = {"f", "grad", "x0", "eps", "m"}
    assert first >= {
        task.slug for task in all_tasks() if {"x0"} < set(task.signatures[0].parameters) <= plain
    }


@pytest.mark.parametrize(
    ("given", "field", "told"),
    [
        ({"interface": "constrained"}, "interface", "unconstrained, interval, least-squares"),
        ({"oracles": ["hess"]}, "oracles", "at least one of: f, grad"),
        ({"oracles": []}, "oracles", "at least one of"),
        ({"oracles": ["f", "jac"]}, "oracles", "'jac' does not fit"),
        ({"costs": {"hess": 3}}, "costs", "'hess' does not fit"),
        ({"costs": {"grad": 41}}, "budget", "grad costs more than the whole budget"),
        ({"families": []}, "families", "at least one family"),
        ({"families": ["kinked"]}, "families", "'kinked' does not fit"),
        ({"baselines": {"newton": 5}}, "baselines", "'newton' does not fit"),
        ({"baselines": {"bfgs": 60, "dfp": 41}}, "baselines", "more than 100"),
        ({"budget": 5000}, "budget", "100000 calls"),
    ],
)
def test_rules_that_make_no_sense_are_refused(given, field, told):
    with pytest.raises(Refusal) as raised:
        rules(**given)
    assert raised.value.field == field and told in str(raised.value.text)


def test_a_change_keeps_what_still_fits():
    before = rules(budget=77, costs={"grad": 5}, baselines={"sr1": 30})
    assert rules(before) == before
    assert rules(before, families=before.families[::-1], oracles=["grad", "f"]) == before
    wider = rules(before, oracles=["f", "grad", "hess"])
    assert (wider.budget, wider.costs) == (77, {"f": 1, "grad": 5, "hess": 6})
    assert "grad" not in rules(before, oracles=["f"]).costs
    assert rules(before, interface="interval") == rules(interface="interval")


@pytest.mark.parametrize("interface", INTERFACES)
def test_another_seed_moves_every_minimiser(interface):
    contest = rules(interface=interface)
    first, again, other = (hidden_problems(contest, seed) for seed in (1, 1, 2))
    assert len(first) == contest.hidden_count
    for a, b, c in zip(first, again, other, strict=True):
        assert np.array_equal(a.problem.minimiser, b.problem.minimiser)
        assert np.abs(np.ravel(a.problem.minimiser)[0] - np.ravel(c.problem.minimiser)[0]) > 1e-4
        assert tuple(a.arguments) == contest.parameters


@pytest.mark.parametrize("interface", INTERFACES)
def test_the_statement_is_the_same_in_each_language(interface):
    task = contest_task("contest-1", rules(interface=interface))
    for language in ("ru", "uk"):
        text = task.statement(language)
        assert re.search("[а-я]{4}", text) and not re.search(r"<<|^\?", text, re.MULTILINE)
        assert formulas_and_code(text) == formulas_and_code(task.statement())


def test_the_statement_and_starter_give_the_rules():
    task = contest_task("contest-1", rules(budget=77, costs={"grad": 5}, baselines={"sr1": 35}))
    for part in ("is 77 for each", "the gradient | 5 |", r"65 \cdot D / 12", "(`sr1`) | 35 |"):
        assert part in task.statement()
    assert "hess" not in task.statement()
    assert "def minimise(f, grad, x0, budget):" in task.starter()
    assert "baseline" not in contest_task("contest-1", rules(baselines={})).statement().lower()
