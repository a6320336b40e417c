from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from reference.catalogue import get_task
from reference.customisation import customise, variant_case
from reference.labs.by_hand import Function
from reference.labs.questions import check, expected, vet_question
from reference.labs.ready import ready_lab, ready_labs
from tests.test_translations import formulas_and_code
from worker.marking.scoring import mark
from worker.marking.vetting import vet
from worker.running.trials import run_cases
from worker.running.trusted import TrustedRunner
from worker.running.variant import build_variant, reference_trial

LAB = ready_lab("unconstrained")
VARIANTS = LAB.variants.resolved()
MINIMISER, STEPS = (part.question for part in LAB.parts[:2])


def test_the_points_add_up_and_the_languages_agree():
    for lab in ready_labs():
        assert sum(part.points for part in lab.parts) == 100
        for part in lab.parts:
            assert part.kind != "hand" or sum(line.points for line in part.rubric) == part.points
        spans = [formulas_and_code(lab.statement.say(each)) for each in ("fr", "ru", "uk")]
        assert spans[0] == spans[1] == spans[2]
    with pytest.raises(LookupError):
        ready_lab("../unconstrained")


def test_thirty_variants_can_be_done_by_hand():
    minimisers = {tuple(np.round(Function(each).minimiser, 9)) for each in VARIANTS}
    assert len(minimisers) == len(VARIANTS) == 30
    assert all(x.is_integer() and x for each in minimisers for x in each)
    vet_question(STEPS, LAB.variants)
    for variant in VARIANTS:
        for value in expected(STEPS, variant).values():
            assert float(Fraction(value).limit_denominator(36)) == pytest.approx(value, abs=1e-11)


@pytest.mark.parametrize("decimals", [2, 3])
def test_rounding_at_every_step_loses_nothing(decimals):
    for variant in VARIANTS:
        function, answers = Function(variant), {}
        x = function.start
        for k in range(2):
            _, g, hessian = function.formula.jet(x)
            alpha = round(g @ g / (g @ hessian @ g), decimals)
            x = np.round(x - alpha * g, decimals)
            answers |= {f"alpha{k}": alpha, f"x{k + 1}_1": x[0], f"x{k + 1}_2": x[1]}
        typed = {name: str(float(value)) for name, value in answers.items()}
        assert check(STEPS, variant, typed).share == 1, variant.number


def test_a_neighbours_answers_do_not_pass():
    for own, other in pairwise(VARIANTS[:10]):
        for question in MINIMISER, STEPS:
            typed = {name: str(value) for name, value in expected(question, other).items()}
            assert check(question, own, typed).share <= 0.5


@pytest.mark.slow
@pytest.mark.parametrize("part", [p for p in LAB.parts if p.task], ids=lambda part: part.task)
def test_all_variants_vet_with_no_warning(part):
    assert part.tests.variants == LAB.variants
    assert vet(get_task(part.task), part.tests) == []


TEXTBOOK = """
import numpy as np
norm = np.linalg.norm

def gradient_splitting(f, grad, x0, eps, alpha0, beta):
    y = x0
    while True:
        x, g, alpha = y, grad(y), alpha0
        if {on_the_gradient}:
            return x
        while f(y := x - alpha * g) >= f(x):
            alpha *= beta
        if {on_the_step}:
            return y

def newton(f, grad, hess, x0, eps):
    y = x0
    while True:
        x, g = y, grad(y)
        if {on_the_gradient}:
            return x
        y = x - np.linalg.inv(hess(x)) @ g
        if {on_the_step}:
            return y
"""
RULES = [
    ("norm(g) <= eps", False),
    (False, "norm(y - x) <= eps"),
    (False, "abs(f(y) - f(x)) <= eps"),
]


@pytest.mark.slow
@pytest.mark.parametrize("part", [p for p in LAB.parts if p.task], ids=lambda part: part.task)
def test_each_stopping_rule_gets_full_marks(part):
    task = customise(get_task(part.task), part.tests)
    shared = build_variant(task, 0)
    individual = [reference_trial(task, variant_case(task, each)) for each in VARIANTS]
    for on_the_gradient, on_the_step in RULES:
        source = TEXTBOOK.format(on_the_gradient=on_the_gradient, on_the_step=on_the_step)
        runner = TrustedRunner.from_source(source)
        assert mark(task, run_cases(task, shared, runner)).score == 100
        assert {mark(task, [each]).score for each in run_cases(task, individual, runner)} == {100}
