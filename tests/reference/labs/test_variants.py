import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.formulas.evaluation import Formula
from reference.formulas.parsing import parse
from reference.formulas.tidying import tidy
from reference.formulas.writing import as_latex, as_source
from reference.labs.variants import Variants
from reference.refusal import Refusal


def by_formula(formula="a*x1^2 + x2^2", count=6, start=(1, 1), **parameters):
    return Variants(formula=formula, count=count, start=start, parameters=parameters)


def values_of(parameter, count=6, seed=0):
    variants = by_formula("a + x1^2 + x2^2", count, a=parameter).model_copy(update={"seed": seed})
    return [each.parameters["a"] for each in variants.resolved()]


@pytest.mark.parametrize(
    ("formula", "source", "plain", "latex"),
    [
        ("a*x^2 + b*x + c", "x^2 - 3*x", "x² − 3x", "x^{2} - 3x"),
        ("b*x^2 - b*x - a*x^a", "-3*x^2 + 3*x - x", "−3x² + 3x − x", "-3x^{2} + 3x - x"),
        ("(x - b)^2 + 2*b*x", "(x + 3)^2 - 6*x", "(x + 3)² − 6x", r"\left(x + 3\right)^{2} - 6x"),
        ("a/2*x + pi*x", "1/2*x + pi*x", "1/2·x + πx", r"\frac{1}{2}x + \pi x"),
        ("e^(b*x)", "e^(-3*x)", "e^(−3x)", "e^{-3x}"),
        (
            "1e-7*sqrt(x)*2",
            "1e-07*sqrt(x)*2",
            "1e-07·sqrt(x)·2",
            r"1 \cdot 10^{-7}\sqrt{x} \cdot 2",
        ),
        ("x - (x - 1)", "x - (x - 1)", "x − (x − 1)", r"x - \left(x - 1\right)"),
    ],
)
def test_a_variant_is_written_as_a_person_would(formula, source, plain, latex):
    table = {name: {"values": [value]} for name, value in {"a": 1, "b": -3, "c": 0}.items()}
    variant = by_formula(formula, 1, [2], **table).variant(1)
    assert (variant.formula, variant.plain) == (source, f"f = {plain}")
    assert variant.latex == f"f(x) = {latex}"


FORMULAS = st.recursive(
    st.sampled_from(["x1", "x2", "a", "0", "1", "2", "0.5", "pi"]),
    lambda inner: st.one_of(
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner),
        st.builds("{}({})".format, st.sampled_from(["-", "sin", "abs"]), inner),
    ),
    max_leaves=7,
)


@settings(max_examples=150)
@given(FORMULAS, st.sampled_from([-2.0, -1.0, 0.0, 1.0, 0.3]))
def test_tidying_keeps_the_value(formula, a):
    tree, x = parse(formula, ["a"]), [0.7, 1.3]
    tidied, value = tidy(tree, {"a": a}), Formula(tree, {"a": a}).value(x)
    if np.isfinite(value):
        assert Formula(parse(as_source(tidied)), {}).value(x) == pytest.approx(value, abs=1e-9)
    assert "+ -" not in as_latex(tidied)


def test_each_source_of_values():
    assert values_of({"values": [4, 5, 6, 7, 8, 9, 10]}) == [4, 5, 6, 7, 8, 9]
    assert values_of({"expression": "2 + n mod 3"}) == [3, 4, 2, 3, 4, 2]
    assert values_of({"expression": "0,1N"}, 3) == [0.1, 0.2, 0.3]
    assert values_of({"low": -0.3, "high": 0.2, "spread": "even"}) == [
        -0.3,
        -0.2,
        -0.1,
        0,
        0.1,
        0.2,
    ]
    assert by_formula(start=["-n", "a/2"], a={"expression": "n+1"}).variant(2).start == (-2, 1.5)


def test_random_values_are_round_spread_and_kept_when_variants_are_added():
    values = values_of({"low": 1, "high": 6})
    assert sorted(values) == [1, 2, 3, 4, 5, 6]
    assert values == [5, 2, 1, 6, 3, 4]
    assert (
        values_of({"low": 1, "high": 6}, 30)[:6] == values != values_of({"low": 1, "high": 6}, 6, 1)
    )


def test_variants_survive_being_stored():
    variants = by_formula(start=["n", 0], a={"low": 1, "high": 9, "step": 2})
    assert Variants.model_validate_json(variants.model_dump_json(exclude_defaults=True)) == variants


@pytest.mark.parametrize(
    ("variants", "said"),
    [
        (Variants(), "either a list"),
        (Variants(formula="x^2", start=[1]), "either a list"),
        (by_formula(a={"values": [1, 2]}), "table of a is too short"),
        (by_formula(a={"low": 1}), "Give a one of these"),
        (by_formula(a={"low": 0, "high": 1, "step": 1e-9}), "at most 1000 steps"),
        (by_formula(a={"expression": "1/(n - 4)"}), "Variant 4: .*no finite value"),
        (by_formula(a={"expression": "2*n mod 3"}), "sign is missing"),
        (by_formula(n={"values": [1] * 6}), "cannot be named 'n'"),
        (by_formula("x1^2 + (n - 3)*x2^2"), "Variant 3: .*variables is 1"),
        (by_formula("x^2", start=None), "starting point or an interval"),
        (Variants(formula="x^2", count=5, interval=["n", 4]), "Variant 4: .*a < b"),
        (
            Variants(functions=[{"formula": "x", "start": [1]}, {"formula": "x"}], interval=[0, 1]),
            "Variant 2: Either all",
        ),
    ],
)
def test_a_refusal_names_the_cause(variants, said):
    with pytest.raises(Refusal, match=said) as refusal:
        variants.resolved()
    assert refusal.value.field == "variants"


@pytest.mark.parametrize("number", [0, -1, 7])
def test_there_is_no_variant_outside_the_numbers(number):
    with pytest.raises(Refusal, match="from 1 to 6"):
        by_formula("x1^2 + x2^2").variant(number)
