"""`optgrade similar` on a folder of a class's work."""

import json

import pytest
from typer.testing import CliRunner

from grader.cli.app import app
from reference.catalogue import get_task
from tests.graded import example
from tests.worker.intake.packing import notebook

TASK = get_task("newton")
ORIGINAL = """
import numpy as np

def newton(f, grad, hess, x0, eps):
    x, tries = np.array(x0, dtype=float), 0
    while tries < 85:
        g = grad(x)
        if np.sqrt(np.sum(np.abs(g) ** 2)) <= 0.75 * eps:
            break
        values, vectors = np.linalg.eigh(hess(x))
        x -= vectors @ ((vectors.T @ g) / np.maximum(values, 3e-12))
        tries += 1
    return x
"""
DISGUISED = """
import numpy

def unused(table):
    return sorted(row[::-1] for row in table if len(row) % 7)

def newton(fun, first, second, start, tol):
    # My own work
    count = 0
    point = numpy.array(start, dtype=float)
    while 85 > count:
        slope = first(point)
        size = numpy.sum(numpy.abs(slope) * numpy.abs(slope)) ** 0.5
        if not size > tol * 0.75:
            return point
        count = count + 1
        lam, basis = numpy.linalg.eigh(second(point))
        parts = numpy.dot(basis.T, slope)
        point = point - basis.dot(parts / numpy.maximum(lam, 3e-12))
    return point
"""


def similar(folder, files, *options):
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    result = CliRunner().invoke(app, ["similar", "newton", str(folder), *options])
    assert result.exit_code == 0, result.output
    return result


def pairs(folder, files):
    found = json.loads(similar(folder, files, "--json").stdout)
    assert [each["score"] for each in found] == sorted((e["score"] for e in found), reverse=True)
    assert all(set(each) == {"a", "b", "score"} for each in found)
    return {(each["a"], each["b"]): each["score"] for each in found}


def test_a_disguised_copy_and_a_shipped_example_stand_above_the_rest(tmp_path):
    files = {"a.py": ORIGINAL, "b.py": DISGUISED, "c.py": example("newton", "honest_armijo")}
    first, second, *rest = pairs(tmp_path, files | {"d.py": TASK.starter()}).items()
    assert {first[0], second[0]} == {("a.py", "b.py"), ("c.py", "optgrade:honest_armijo")}
    assert all(score < second[1] / 2 for _, score in rest)


def test_the_starter_and_what_most_of_the_class_shares_count_for_nothing(tmp_path):
    files = {f"s{k}.py": TASK.starter() for k in range(2)}
    files |= {f"handout{k}.py": ORIGINAL for k in range(14)}
    assert pairs(tmp_path, files) == {}


@pytest.mark.parametrize(
    ("name", "content"),
    [("b.py", ORIGINAL.replace("\n", "\r\n").encode("utf-16")), ("b.ipynb", notebook(ORIGINAL))],
)
def test_the_form_of_a_file_changes_nothing(tmp_path, name, content):
    found = pairs(tmp_path, {"a.py": ORIGINAL, "c.py": ORIGINAL, name: content})
    assert found["a.py", name] == found["a.py", "c.py"] > 0.9


def test_what_cannot_be_read_is_named_and_no_code_is_run(tmp_path):
    trace = tmp_path.parent / "ran"
    files = {"a.py": f"open({str(trace)!r}, 'w')\n{ORIGINAL}", "b.pdf": b"%PDF-1.4\0"}
    result = similar(
        tmp_path, files | {"c.py": "def newton(:\n", "d.py": "x = " + "-" * 5000 + "1"}
    )
    assert [line.split(":")[0] for line in result.stderr.splitlines()] == [
        f"Left out {name}" for name in ("b.pdf", "c.py", "d.py")
    ]
    assert "not a verdict" in result.stdout
    assert not trace.exists()
