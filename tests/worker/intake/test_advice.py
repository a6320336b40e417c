"""Each message says what to change, and where."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.catalogue import get_task
from reference.task import Signature
from worker.intake import Rejection, Sources, Upload, read_files, read_program
from worker.intake.advice import missing_function, parse_source, syntax_rejection
from worker.intake.advice.strings import code_only, requote

(GOLDEN,) = get_task("golden-section").signatures
HEAD = "def golden_section(f, a, b, eps):\n"


def read(text, name="lab.py", signature=GOLDEN):
    return read_program(Upload(name, text.encode()), [signature])


def refusal(text, name="lab.py"):
    with pytest.raises(Rejection) as caught:
        read(text, name)
    return caught.value.finding


def notebook(*cells):
    code = [{"cell_type": "code", "source": each, "metadata": {}, "outputs": []} for each in cells]
    return json.dumps({"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": code})


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ('    print "x", a', 'print("x")'),
        ('    if a: print"x"', 'print("x")'),
        ("    if a <> b: pass", "a != b"),
        ("    s = `a`", "repr(x)"),
        ("    raise ValueError, 'no'", 'E("text")'),
        ("\xa0\xa0\xa0\xa0a = 1", "Column 1 holds a no-break or other special space (U+00A0)"),
        ("    a\u200b = 1", "Column 6 holds an invisible zero-width character (U+200B)"),
        ("    print(“it's”)", 'Type " in'),
        ("    s = '−'; a = b − 1", "Column 20 holds the typographic sign − (U+2212)"),
        (">>> a = 1", "prompt"),
        ("```", "Markdown fence"),
        ("\ta = 1", "tabs and spaces"),
        ("    type Point = float", "need Python 3.12"),
        ("    def first[T](x: T): pass", "need Python 3.12"),
        ('    print(f"{"\\n".join(a)}")', "needs Python 3.12"),
        ("    a = = '“ <> `x` \xa0'  # print x − 1", "cannot read the file: invalid syntax"),
    ],
)
def test_a_syntax_error_names_its_cause(line, said):
    finding = refusal(f"{HEAD}    a = 0\n{line}\n    return a\n")
    assert (finding.code, finding.location.line) == ("syntax-error", 3)
    assert said in finding.message


def test_an_old_except_is_found_in_its_cell():
    cell = HEAD + "    try: pass\n    except ValueError, e: pass"
    finding = refusal(notebook("s = '''never closed", cell), "lab.ipynb")
    assert (finding.location.cell, finding.location.line) == (2, 3)
    assert "except E as e" in finding.message


def test_pasted_characters_are_fine_in_strings_and_comments():
    text = HEAD + '    """\n>>> “a”\xa0− b\n```\n\t"""\n    return a  # \u200b <> `a`\n'
    assert read(text).files["lab.py"] == text


@pytest.mark.parametrize(
    ("literal", "value"),
    [
        ('f"{d["k"]:.2f}"', "1.50"),
        ("f'x = {d['k']!r:>{d['w']}}'", "x =  1.5"),
        ('f"{{{d["k"]}}} \'{d["w"]}\'"', "{1.5} '4'"),
        ('f"{", ".join(f"{d[k]}" for k in "kw")}\\n"', "1.5, 4\n"),
        ('f"{f"{d["w"]}"}"', "4"),
        ('rf"\\d{d["w"]}" "{d}"', "\\d4{d}"),
        ('f"\\N{BULLET}{"}"}"', "•}"),
        ('f"{d["k"] +\n 1}"', "2.5"),
    ],
)
def test_f_strings_of_python_3_12_work(literal, value):
    tree, text = parse_source(f"s = {literal}  # it's\nlast = 'f\"'")
    names = {"d": {"k": 1.5, "w": 4}}
    exec(text, names)
    assert (names["s"], names["last"]) == (value, 'f"')
    assert tree.body[-1].lineno == 2 + literal.count("\n")


@pytest.mark.parametrize("size", [300, 10_000])
@pytest.mark.parametrize(
    "make",
    [
        lambda n: "x = 1" + "+a" * n,
        lambda n: "x = a" + ".b()" * n,
        lambda n: "x = " + "-" * n + "1",
        lambda n: "x = " + "[" * n + "]" * n,
        lambda n: "x = " + "lambda: " * n + "1",
        lambda n: "if a: pass\n" + "elif a: pass\n" * n,
    ],
    ids=["sum", "calls", "signs", "brackets", "lambdas", "elif"],
)
def test_deep_source_is_refused(make, size):
    finding = refusal(f"{HEAD}    return x\n{make(size)}\n")
    assert finding.code == "syntax-error"
    assert "nested too deeply" in finding.message
    assert finding.location.line >= 3


def test_the_deepest_source_allowed_passes_the_later_walks():
    assert read(f"if 1{'+1' * 190}:\n    x = 1\n{HEAD}    return x\n").entry == "lab.py"


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*"\"'{}[]():#\\\n\t x“\0", 'f"', "f'", '"""', "{{"])).map("".join))
def test_any_text_is_parsed_or_explained(text):
    assert len(code_only(text)) == len(text)
    assert requote(text).count("\n") == text.count("\n")
    try:
        parse_source(text)
    except SyntaxError as error:
        assert syntax_rejection(Sources({"a.py": text}), "a.py", error).finding.message
    with suppress(SyntaxError, ValueError):
        compile(text, "a.py", "exec")
        assert parse_source(text)[1] == text


@pytest.mark.parametrize(
    ("definition", "said"),
    [
        ("def golden_section(a, b, eps): pass", "too few parameters: (a, b, eps)"),
        ("def golden_section(f, a, b, eps, n): pass", "too many"),
        ("def golden_section(f, a, b, *, eps=1e-3): pass", "keyword-only: eps"),
        ("def golden_section(f, a, b, eps, *, log): pass", "keyword-only: log"),
        ("async def golden_section(f, a, b, eps): pass", "async"),
        ("def golden_section(f, a, b, eps): yield a", "generator"),
        ("def golden_section(a, b, eps, f): pass", "another order"),
        ("def golden_section(func, eps, a, b): pass", "another order"),
        ("def golden_section(f, a, b, steps=99, eps=1e-6): pass", "another order"),
        ("def mine(f): pass\ngolden_section = mine", "too few"),
    ],
)
def test_a_wrong_signature(definition, said):
    finding = refusal(f"import math\n{definition}\n")
    assert (finding.code, finding.location.line) == ("wrong-signature", 2)
    assert said in finding.message
    assert "golden_section(f, a, b, eps)" in finding.message


@pytest.mark.parametrize(
    "text",
    [
        "def golden_section(func, lo, hi, tol=1e-5, eps=1e-15, *, log=False): pass",
        "def golden_section(f, /, *args, **options): pass",
        "def golden_section(f, x, a, b): pass",
        "def wrap(g): return g\n@wrap\ndef golden_section(f): pass",
        "def golden_section(f): pass\ngolden_section = staticmethod(golden_section)",
        "def golden_section(f): pass\n" + HEAD + "    def steps(): yield a",
    ],
)
def test_a_signature_that_can_work_passes(text):
    assert "golden_section" in read(text).files["lab.py"]


@pytest.mark.parametrize(
    ("text", "said", "line"),
    [
        ("def golden_secton(): pass", "If golden_secton is that function", 1),
        ("def goldenSectionSearch(): pass", "If goldenSectionSearch is", 1),
        ("def Golden_Section(): pass", "capital letters", 1),
        ("def golden_seсtion(): pass", "letter 10 is с (U+0441 CYRILLIC SMALL LETTER ES)", 1),
        ("def gоldеn_section(): pass", "not the Latin o; letter 5 is е", 1),
        ("class Lab:\n  def golden_section(self): pass", "inside the class Lab", 2),
        ("def main():\n  def golden_section(): pass", "inside the function main", 2),
        ("def f(x): pass\ndef метод(g, l, r, e): pass", "If метод is", 2),
        (
            "def one(p, q, r, s): pass\ndef two(p, q, r, s): pass",
            "If you meant another one (two)",
            1,
        ),
        ("x = 1", "eps is the tolerance", None),
    ],
)
def test_a_misnamed_function(text, said, line):
    finding = missing_function(Sources({"lab.py": text}), GOLDEN).finding
    assert (finding.code, finding.location and finding.location.line) == ("missing-function", line)
    assert said in finding.message


def test_a_misnamed_function_is_found_beside_a_broken_cell():
    text = notebook("x = = 1", "\ndef golden(f, a, b, eps): pass")
    place = missing_function(read_files(Upload("a.ipynb", text.encode())), GOLDEN).finding.location
    assert (place.cell, place.line) == (2, 2)


def test_another_function_of_the_task_is_not_offered():
    sources = Sources({"lab.py": "def project_ball(a, centre, radius): pass"})
    box = Signature("project_box", ("a", "lower", "upper"), "")
    assert missing_function(sources, box, ["project_ball"]).finding.location is None
