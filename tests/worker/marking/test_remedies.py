"""Advice on exceptions, through the real sandbox."""

import pytest

from reference.catalogue import get_task
from worker.grading import grade
from worker.intake import Upload

GOLDEN = get_task("golden-section")
HEAD = "import numpy as np\ndef golden_section(f, a, b, eps):\n"
PUBLIC = [(case.arguments["a"], case.arguments["b"]) for case in GOLDEN.public]
LINES = [
    ("a = np.float(a)", "removed np.float. Write float"),
    ("a = np.Inf", "Write np.inf"),
    ("a = xrange(3)", "Write range in place of xrange"),
    ("a = raw_input()", "raw_input() is Python 2"),
    ("a = float(input('a: '))", "Nobody can answer input()"),
    ("import sympy as sp", "SymPy is not available"),
    ("f.subs('x', a)", "symbols cannot"),
    ("from helpers import step", "needs helpers, which the grader does not have"),
]


def graded(sandbox, text, task=GOLDEN):
    return grade(task, Upload("lab.py", text.encode()), seed=1, sandbox=sandbox).for_student()


def exception_of(report):
    return next(each for each in report.findings if each.code == "exception")


@pytest.mark.parametrize(("line", "said"), [*LINES, ("f(type('Symbol', (), {})())", "symbols")])
def test_advice_in_a_public_case(local_sandbox, line, said):
    report = graded(local_sandbox, f"{HEAD}    {line}\n")
    finding = exception_of(report)
    assert said in finding.message
    assert report.cases[0].detail.traceback == (finding.location,)
    assert (finding.location.file, finding.location.line) == ("lab.py", 3)


@pytest.mark.parametrize(("line", "said"), LINES)
def test_advice_in_hidden_cases_alone(local_sandbox, line, said):
    text = f"{HEAD}    if (a, b) in {PUBLIC}: return a\n    {line}\n"
    finding = exception_of(graded(local_sandbox, text))
    assert finding.message.startswith("Your code raised an exception on this line.")
    assert said in finding.message


def test_a_hidden_case_cannot_speak_through_advice(local_sandbox):
    text = f"{HEAD}    if (a, b) in {PUBLIC}: return a\n    __import__('leak'[::-1])\n"
    report = graded(local_sandbox, text)
    assert "not shown for a hidden case" in exception_of(report).message
    assert "kael" not in report.model_dump_json()


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("from sympy import Symbol as g", "SymPy is not available"),
        ("from numpy import float as g", "removed np.float"),
        ("from absent import g", "needs absent"),
        ("g = input()", "Nobody can answer"),
    ],
)
def test_advice_when_the_file_is_loaded(local_sandbox, line, said):
    report = graded(local_sandbox, f"{line}\n{HEAD}    return g(a)\n")
    assert (report.status, exception_of(report).location.line) == ("rejected", 1)
    assert said in exception_of(report).message


def test_a_look_alike_letter_is_named(local_sandbox):
    (finding,) = graded(local_sandbox, HEAD.replace("c", "с") + "    return a").findings
    assert (finding.code, finding.location.line) == ("missing-function", 2)
    assert "CYRILLIC SMALL LETTER ES" in finding.message


def test_reused_quotes_get_full_marks(local_sandbox):
    honest = GOLDEN.reference_source().replace("def golden_section(", "def honest(")
    text = f'{honest}\n{HEAD}    print(f"{{locals()["a"]}}")\n    return honest(f, a, b, eps)\n'
    assert graded(local_sandbox, text).score == 100


def test_a_bare_history_is_a_bad_return(local_sandbox):
    text = "def newton(f, grad, hess, x0, eps):\n    return [x0, x0 + 1, x0 + 2]\n"
    report = graded(local_sandbox, text, get_task("newton"))
    assert {case.outcome for case in report.cases} == {"bad-return"}
    assert "(x, history)" in report.findings[0].message
