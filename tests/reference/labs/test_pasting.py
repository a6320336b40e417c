import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.labs import pasting
from reference.labs.pasting import read_formula, read_list, write_list
from reference.refusal import Refusal

FORMULA = "7*x1^2 + 4*x1*x2 + 0.5*x2^2 - 10*x1"


@pytest.mark.parametrize(
    "line",
    [
        f"{FORMULA}; (-1.5, 2)",
        "\ufeff1. f(x) = 7x₁² + 4x₁x₂ + 0,5x₂² − 10x₁; x⁽⁰⁾ = (−1,5; 2)ᵀ\r\n\r\n",
        "1) f(x1, x2) = 7 x_1**2 + 4 x_1 x_2 + .5 x_2**2 – 10 x_1 → min, x0 = [-3/2, 2].",
        "Варіант №1: f(x,y)=7х^2+4ху+0.5у^2-10х; -1.5 2",
        "# mine\n1\t7x^2+4xy+0.5y^2-10x\t-1,5\t2\t\t",
        f'"1","{FORMULA}","-1.5, 2"',
        r"1 $f(x)=7x_{1}^{2}+4\cdot x_1x_2+0.5x_2^2-10x_1 \to \min$, $x^{(0)}=(-1.5,2)$",
        "F = 7*x(1)^2 + 4*x(1)*x(2) + 0.5*x(2)^2 - 10*𝑥1;-1.5;2",
        "F(X) = 7X1^2 + 4X1X2 + 0.5X2^2 - 10X1; X0 = (-1.5, 2)",
        "f(u, v) = 7u^2 + 4uv + 0.5v^2 - 10u; start (-1.5, 2)",
    ],
)
def test_one_variant_however_it_is_pasted(line):
    (function,) = read_list(line).functions
    assert (function.formula, function.start) == (FORMULA, (-1.5, 2))


def formulas(text, place="[0, 1]"):
    return [each.formula for each in read_list(text, place).functions]


def test_numbers_are_told_from_coefficients():
    assert formulas("1 x^2\n2 x^4\n3 2x") == ["x^2", "x^4", "2*x"]
    assert formulas("3 x^2\n2 x^4") == ["3*x^2", "2*x^4"]
    assert formulas("1 + x^2\n2 - x") == ["1 + x^2", "2 - x"]
    assert formulas("2. x^4\n1.x^2") == ["x^2", "x^4"]
    assert formulas("2.5x\n(1)*x\n(2)(x+1)") == ["2.5*x", "x", "2*(x + 1)"]


def test_one_variable_with_two_numbers_is_an_interval():
    (function,) = read_list("y = |x - 1| + 2sin(πx) + √x + tg(x); x ∈ [0, π/4]").functions
    assert function.formula == "abs(x - 1) + 2*sin(pi*x) + sqrt(x) + tan(x)"
    assert function.interval == pytest.approx((0, 0.785398163))
    assert read_list("x^2; 0.5").functions[0].start == (0.5,)
    assert read_list("x^2; [0,5]").functions[0].interval == (0, 5)


def test_what_is_written_is_read_back():
    listed = read_list("1e-7*x1^2 + e^x2; (1/3, -2)\nx1^4 + x2^2 + x3^2; 1, 2, 3")
    assert read_list(write_list(listed)) == listed
    parameters = "a = 1; 2,5; 3\nb = n + 1\nc = 1 .. 5 step 0,5 even\nd = 1,2,3\ng = -1..1"
    made = read_formula("f(x) = ax₁² + bx₂² + cx₁ + dx₂ + g", parameters, "(n, -1)", 3)
    assert made.variant(2).formula.startswith("2.5*x1^2 + 3*x2^2 + 3*x1 + 2*x2")
    assert made.variant(2).start == (2, -1)
    written = pasting.write_parameters(made), pasting.write_place(made)
    assert read_formula(made.formula, *written, 3) == made


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "from 1 to 200"),
        ("x; 1\n" * 201, "from 1 to 200"),
        ("x^2; 1\n\nx^2 +; 1", "Line 3: This is not a complete"),
        ("x^2", "Line 1: A starting point"),
        ("x1^2 + x2^2; (1, 2, 3)", "Line 1: .*does not fit"),
        ("x1^2 + y^2; (1, 2)", "Line 1: The name y"),
        ("1/2x; 1", "Line 1: Write \\*"),
        ("e^2x; 1", "Line 1: Write \\*"),
        ("1. x; 1\n1. x; 1", "Line 2: The number 1"),
        ("1 x; 1\n2 x; 1\n4 x; 1", "Line 3: The number 4"),
        ("Variants\n1. x; 1", "Line 1: This line has no variant's number"),
        ("1.2x; 1\n2.3x; 1", "Put a space"),
        ("x; 1\nx; [0, 1]", "Line 2: Either all"),
        ("x^2; 0,5", "one number or two"),
        ("x; [2, 1]", "a < b"),
        ("x; 1e13", "too far"),
        ("x; one", "“one” is not a number"),
        (r"x + \href{a}{b}; 1", "Line 1: "),
    ],
)
def test_a_refusal_names_the_line(text, said):
    with pytest.raises(Refusal, match=said):
        read_list(text)


PIECES = [*'x1y2(),;.\t\n"-^/|=…a0\0', "x1", "x2", "f(x)=", "1e99", "..", " ", "n", "½", "step"]
TEXT = st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join)


@settings(max_examples=100)
@given(TEXT, TEXT)
def test_any_text_gives_variants_or_a_refusal(text, other):
    for read in (
        lambda: read_list(text, other),
        lambda: read_list(f"x1 + x2; {text}"),
        lambda: read_formula(text, "", other, 2),
        lambda: read_formula("a*x", f"a = {text}", "1", 2),
    ):
        try:
            assert read().resolved()
        except Refusal as refusal:
            assert b"\0" not in str(refusal.text).encode()
