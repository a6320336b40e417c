import pytest

from reference.labs.numbers import read_number
from reference.labs.pasting import read_formula, read_list
from reference.labs.questions import (
    KINDS,
    Checked,
    Question,
    Unreadable,
    check,
    expected,
    fields,
    vet_question,
)
from reference.refusal import Refusal

LECTURE = "7x1^2 + 4x1x2 + 2x2^2 + 10x1; (0, 0)"
STEPS, MINIMISER = Question(kind="steepest-descent"), Question(kind="minimiser")


def checked(question, typed, line=LECTURE):
    variant = read_list(line).variant(1)
    names = [blank.name for blank in fields(question, variant)]
    return check(question, variant, dict(zip(names, typed.split("|"), strict=True)))


def statuses(*arguments):
    return " ".join(mark.status for mark in checked(*arguments).marks)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(each, -5 / 7) for each in ("-5/7", " − 5 / 7 ", "–5:7", "5/-7", "-0,(714285)")],
        *[(each, 0.714) for each in ("0,714", ".714", "+0.714", "≈ 0.714…", "\ufeff7.14Е-1")],
        *[(each, 0.5**0.5) for each in ("sqrt(2)/2", "√2/2", "1/SQRT(2)", "½√2")],
        *[(each, -1.5) for each in ("-1 1/2", "-1½", "-01,50", "-(3/2)", "－１.５")],
        *[(each, 1e-3) for each in ("1e-3", "10⁻³", "1·10^-3", "1/1\u00a0000", "0,001 000")],
    ],
)
def test_a_number_however_it_is_typed(text, value):
    assert read_number(text) == pytest.approx(value)


@pytest.mark.parametrize(
    "text", ["abc", "1/0", "nan", "inf", "1e999", "9^9^9", "x", "1 2", "1, 2", "1,2.3", "\0", "١"]
)
def test_what_is_no_number_is_refused_under_its_field(text):
    with pytest.raises(Unreadable, match=r"x₂\*: “.*” is not a number") as refusal:
        checked(MINIMISER, f"-1|{text}|?")
    assert list(refusal.value.errors) == ["x_2", "f"]


def test_an_unknown_field_is_refused():
    with pytest.raises(Unreadable, match="The fields are: x_1, x_2, f"):
        check(MINIMISER, read_list(LECTURE).variant(1), {"y": "1"})


@pytest.mark.parametrize(
    ("kind", "line", "values"),
    [
        ("minimiser", LECTURE, [-1, 1, -5]),
        ("minimiser", "exp(x) - 2x; [-1, 3]", [0.6931471805599, 0.6137056388801]),
        ("minimiser", "|x - 1.3| + x/4; [0, 5]", [1.3, 0.325]),
        ("minimiser", "x^2; [1, 2]", [1, 1]),
        ("steepest-descent", LECTURE, [1 / 14, -5 / 7, 0, 1 / 4, -5 / 7, 5 / 7]),
        ("gradient", LECTURE, [10, 0]),
        ("hessian", LECTURE, [14, 4, 4]),
        ("newton-step", "x1^4 + x1^2 + x2^2; (1, 3)", [4 / 7, 0]),
    ],
)
def test_the_expected_values(kind, line, values):
    found = expected(Question(kind=kind), read_list(line).variant(1))
    assert list(found.values()) == pytest.approx(values, abs=1e-9)


@pytest.mark.parametrize(
    ("typed", "marks"),
    [
        ("1/14|-5/7|0|1/4|-5/7|5/7", "right right right right"),
        ("0,071|-0,71|0|0,25|-0,71|0,71", "right right right right"),
        # Worked on from α = 0.07, which moves the points by more than the tolerance.
        ("0.07|-0.7|0|0.25|-0.75|0.7", "right right right right"),
        ("0.1|-1|0|1/13|-9/13|4/13", "wrong carried carried carried"),
        ("1/14|-5/7|0|1/2|-5/7|10/7", "right right wrong carried"),
        ("1/14|5/7|0|1/4|-5/7|5/7", "right wrong right right"),
        ("1/15|-5/7|0|0.3|1|1", "wrong right wrong wrong"),
        ("|-5/7|0|1/4|-5/7|", "blank right right blank"),
        ("0|0|0|0|0|0", "wrong wrong wrong wrong"),
        ("0|0|0|1/14|-5/7|0", "wrong wrong wrong wrong"),
        ("1e-9|0|0|1e-9|0|0", "wrong wrong wrong wrong"),
        ("1e-9|-1e-8|0|1e-9|-2e-8|0", "wrong wrong wrong wrong"),
        ("1e99|1e99|-1e99|1e99|1|1", "wrong wrong wrong wrong"),
    ],
)
def test_a_slip_in_steepest_descent_is_charged_once(typed, marks):
    assert statuses(STEPS, typed) == marks


def test_the_value_follows_a_wrong_minimiser_but_not_an_idle_one():
    assert checked(MINIMISER, "-1|1|-5").share == 1
    assert checked(MINIMISER, "1|-1|15").share == pytest.approx(1 / 3)
    assert checked(MINIMISER, "0|0|0").share == 0
    assert checked(MINIMISER, "-0.99|1.02|").share == 0


def test_zero_and_the_start_do_not_pass_by_tolerance():
    wide = Question(kind="minimiser", tolerance=1, with_value=False)
    line = "(x1 - 0.004)^2 + (x2 - 0.003)^2; (0.008, 0.001)"
    marks = [statuses(wide, typed, line) for typed in ("0|0", "0.008|0.001", "0.004|0.003")]
    assert marks == ["wrong", "wrong", "right"]


def test_any_of_equally_low_minimisers_is_right():
    line = "(x1^2 - 1)^2 + x2^2; (2, 1)"
    assert checked(MINIMISER, "-1|0|0", line).share == checked(MINIMISER, "1|0|0", line).share == 1
    assert statuses(MINIMISER, "-1|0|", "(x1^2 - 1)^2 + x2^2 - x1/100; (2, 1)") == "wrong blank"


@pytest.mark.parametrize("kind", KINDS)
def test_feedback_is_the_same_whatever_the_right_values_are(kind):
    question = Question(kind=kind, formula="n + 7", label="Trace {0}")
    variants = read_list(f"{LECTURE}\n3x1^2 + x1x2 + 5x2^2 - 4x2; (0, 0)").resolved()
    first, second = (
        check(question, each, {blank.name: "-77" for blank in fields(question, each)})
        for each in variants
    )
    assert first == second == Checked.model_validate_json(first.model_dump_json())
    assert first.share == 0
    right = {name: str(value) for name, value in expected(question, variants[1]).items()}
    assert check(question, variants[1], right).share == 1


def test_the_typed_points_make_a_path():
    assert checked(STEPS, "1|-1|0|1|2|").path == ((0, 0), (-1, 0))
    assert checked(STEPS, "1|||1|2|3").path == checked(MINIMISER, "1|2|3").path == ()


@pytest.mark.parametrize(
    ("question", "formula", "place", "said"),
    [
        (STEPS, "x1^2 + n*x2^2", "1, 1", "Variant 1: Steepest descent has no step 2"),
        (STEPS, "x^2", "[-1, 1]", "with a starting point"),
        (MINIMISER, "x1^2 + (2.5 - n)*x2^2", "1, 1", "Variant 3: No minimum"),
        (Question(kind="newton-step"), "x1^4 + x2^2", "n - 2, 1", "Variant 2: .*no inverse"),
        (Question(kind="gradient"), "sqrt(x)", "2 - n", "Variant 2: .*no finite"),
        (Question(kind="formula"), "x^2", "1", "a formula and a label"),
        (Question(kind="formula", formula="b", label="B"), "x^2", "1", "name b is unknown"),
    ],
)
def test_a_question_with_no_answer_is_refused(question, formula, place, said):
    with pytest.raises(Refusal, match=said):
        vet_question(question, read_formula(formula, "", place, 3))
