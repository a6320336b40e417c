"""One solution, however it is packed and surrounded, through the real sandbox."""

import pytest

from reference.catalogue import get_task
from tests.worker.intake.packing import notebook, old_notebook, zipped, zipped_with_raw_name
from worker.grading import grade
from worker.intake import Upload

TASK = get_task("golden-section")
PLAIN = TASK.reference_source()
HELPERS, _, _rest = PLAIN.partition("def golden_section")
METHOD = "def golden_section" + _rest
EXPERIMENTS = "\nimport absent\nшаг = float(input())\nprint(golden_section(abs, 0, 1, шаг))\n"
MESSY = PLAIN + EXPERIMENTS
IMPORTING = "from tools import *\n" + METHOD + EXPERIMENTS
PROJECT = {"tools.py": HELPERS + "\ninput()\n", "main.py": IMPORTING, "old.py": "print 1"}
CELLS = (
    "%matplotlib inline\n!pip install absent\nimport absent",
    "def golden_section(f, a, b, eps):\n    return a",
    "from __future__ import annotations\n" + HELPERS,
    "print(((",
    "%%bash\nGOLDEN=1",
    "%%time\n" + METHOD,
    EXPERIMENTS,
)
CLUTTER = {"__MACOSX/._main.py": b"\0\5", "bad.ipynb": '{"cells": [', "data.zip": b"PK\3\4"}
FORMS = {
    "experiments": MESSY.encode(),
    "utf-16": MESSY.replace("\n", "\r\n").encode("utf-16"),
    "cp1251": MESSY.replace("\n", "\r\n").encode("cp1251") + b"\x1a",
    "files": Upload.from_files((name, text.encode()) for name, text in PROJECT.items()).content,
    "zip": zipped({f"Лаба 1.2/src/{name}": text for name, text in PROJECT.items()} | CLUTTER),
    "cp866 zip": zipped_with_raw_name("Работа\\метод.py".encode("cp866"), MESSY),
    "zip in zip": zipped({"lab.zip": zipped(PROJECT)}),
    "package": zipped(
        {
            "lab/__init__.py": "input()",
            "lab/tools.py": HELPERS,
            "lab/main.py": IMPORTING.replace("tools", ".tools"),
        }
    ),
    "other folder": zipped(
        {"a/lib/tools.py": HELPERS, "a/lab/main.py": IMPORTING.replace("tools", "lib.tools")}
    ),
    "notebook": notebook(*CELLS, outputs=[{"data": {"image/png": "A" * 10**6}}]),
    "notebook 3": old_notebook(*CELLS),
    "notebook and its namesake": zipped({"tools.ipynb": notebook(IMPORTING), "tools.py": HELPERS}),
    "writefile": notebook("%%writefile tools.py\n" + HELPERS, IMPORTING),
    "run": zipped({"a.ipynb": notebook("%run tools.py", METHOD), "tools.py": HELPERS}),
}


@pytest.fixture(scope="module")
def graded(local_sandbox):
    return lambda upload: grade(TASK, upload, seed=3, sandbox=local_sandbox)


@pytest.fixture(scope="module")
def expected(graded):
    return marks(graded(Upload("lab.py", PLAIN.encode())))


def marks(report):
    assert report.score == 100, [finding.message for finding in report.findings]
    return [case.calls for case in report.cases]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gets_the_same_score_and_calls(graded, expected, form):
    assert marks(graded(Upload("lab", FORMS[form]))) == expected


def test_a_folder_does_too_and_the_report_says_what_was_left_out(graded, expected, tmp_path):
    for name, text in (PROJECT | {"bad.ipynb": '{"cells": ['}).items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    report = graded(Upload.from_path(tmp_path))
    assert marks(report) == expected
    assert {"import absent", "input()"} <= {each.location.source for each in report.left_out}
    assert any("not a complete notebook" in str(each.text) for each in report.left_out)


def test_what_is_left_out_of_a_notebook_is_listed_by_cell(graded):
    report = graded(Upload("lab.ipynb", notebook(PLAIN, "a = 1\nb = 2", "c = 3")))
    spans = [(each.location.cell, each.location.line, each.last_line) for each in report.left_out]
    assert spans[-2:] == [(3, 1, 2), (4, 1, 1)]


def test_an_unreadable_file_is_blamed_when_no_other_has_the_function(graded):
    content = zipped({"lab.ipynb": notebook(PLAIN)[:-50], "tools.py": HELPERS})
    assert "lab.ipynb cannot be read" in graded(Upload("lab.zip", content)).findings[0].message


def test_an_exception_is_shown_in_its_cell(graded):
    content = notebook("x = 1\n", "%%time\ndef golden_section(f, a, b, eps):\n    return 1 / 0")
    place = graded(Upload("lab.ipynb", content)).findings[0].location
    assert (place.file, place.cell, place.line, place.source) == ("lab.ipynb", 3, 3, "return 1 / 0")
