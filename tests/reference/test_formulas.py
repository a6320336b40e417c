import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime

from reference.formulas.evaluation import Formula
from reference.formulas.functions import FUNCTIONS
from reference.formulas.parsing import parse
from reference.refusal import Refusal


@pytest.mark.parametrize(
    "text",
    [
        "7*x1^2 + 4*x1*x2 + 2*x2^2 + 10*x1",
        "7*x_1**2+4*x_1*x_2+2*x_2**2+1e1*x_1",
        " 7·x₁² + 4·x₁·x₂\u00a0+ 2×х2^2\r\n − (−10)*x1",
    ],
)
def test_the_lab_quadratic_however_it_is_typed(text):
    value, gradient, hessian = Formula(parse(text), {}).jet(np.array([1.0, 2.0]))
    assert (value, gradient.tolist(), hessian.tolist()) == (33, [32, 12], [[14, 4], [4, 4]])


@pytest.mark.parametrize(
    ("text", "value"),
    [("-x^2", -9), ("2^x^2", 512), ("x/2/3", 0.5), ("x^-1", 1 / 3), ("a*cos(pi*x)", -5)],
)
def test_precedence_constants_and_parameters(text, value):
    assert Formula(parse(text, ["a"]), {"a": 5}).value([3.0]) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [*(f"{name}(x1*x2 + x1)" for name in FUNCTIONS), "x1^x2", "x1/(1 + x2^2)", "(-x1)^(1+2)"],
)
@settings(max_examples=5)
@given(st.lists(st.floats(0.2, 0.7), min_size=2, max_size=2))
def test_derivatives_match_differences(text, point):
    formula, x = Formula(parse(text), {}), np.array(point)
    value, gradient, hessian = formula.jet(x)
    assert value == pytest.approx(formula.value(point))
    assert_allclose(gradient, approx_fprime(x, formula.value), rtol=1e-5, atol=1e-5)
    assert_allclose(hessian, approx_fprime(x, lambda x: formula.jet(x).gradient), 1e-5, 1e-5)


def test_outside_the_domain_is_not_an_exception():
    assert math.isnan(Formula(parse("sqrt(x)"), {}).value([-1.0]))
    assert math.isnan(Formula(parse("x + 9^9^9^9"), {}).value([0.0]))
    assert Formula(parse("exp(x)"), {}).value([1e9]) == math.inf
    assert Formula(parse("x^1 + x^2"), {}).jet(np.zeros(1)).hessian.tolist() == [[2]]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("7x1^2", "sign is missing in “7x”"),
        ("(x1)(x2)", "sign is missing"),
        ("0,5*x", "decimal point"),
        ("y^2", "name y is unknown"),
        ("x11", "name x11 is unknown"),
        ("eval(x)", "no function eval"),
        ("__import__('os')", "cannot hold"),
        ("x.real", "not a complete"),
        ("x // 2", "not a complete"),
        ("True", "not a complete"),
        ("(x", "not a complete"),
        ("", "not a complete"),
        ("1e999*x", "too large"),
        ("-" * 500 + "x", "nested"),
        ("x+" * 400 + "x", "at most 600"),
    ],
)
def test_a_refusal_names_the_cause(text, said):
    with pytest.raises(Refusal, match=said):
        parse(text)


PIECES = ["x", "x2", "1", "0", "9e99", ".5", *"+-*/^()", "exp(", "log(", " ", "e"]


@settings(max_examples=400)
@given(
    st.binary().map(lambda raw: raw.decode(errors="surrogateescape"))
    | st.text()
    | st.lists(st.sampled_from(PIECES), max_size=9).map("".join)
)
def test_any_text_gives_a_formula_or_a_refusal(text):
    try:
        formula = Formula(parse(text), {})
    except Refusal as refusal:
        assert str(refusal.text).encode()
    else:
        with np.errstate(all="ignore"):
            assert isinstance(formula.value([0.5] * 10), float)
            assert formula.jet(np.zeros(10)).hessian.shape == (10, 10)
