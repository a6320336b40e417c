"""A task imports its checks, so that mypy sees their options."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import reference.catalogue

CATALOGUE = Path(reference.catalogue.__file__).parent
SNIPPET = """
from reference.checks import check
from reference.checks.descent import cost

check(cost.iterations, factor=1.5, spare=5)
check(cost.iterations, factor=1.5, spare=5, or_teory=True)
check(cost.iterations, factor="wide", spare=5)
check(cost.iterations, factor=1.5)
"""


def test_no_task_names_a_check_by_a_string():
    first = [
        node.args[0]
        for path in CATALOGUE.glob("*/*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "check"
    ]
    assert len(first) > 100
    assert not any(isinstance(each, ast.Constant) for each in first)


@pytest.mark.slow
def test_mypy_refuses_a_misspelt_mistyped_or_missing_option(tmp_path):
    options = ["--config-file=", f"--cache-dir={tmp_path}", "--follow-imports=silent"]
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *options, "-c", SNIPPET],
        cwd=CATALOGUE.parents[1],
        capture_output=True,
        text=True,
    )
    errors = [line for line in done.stdout.splitlines() if ": error:" in line]
    assert [line.split(":")[1] for line in errors] == ["6", "7", "8"], done.stdout
    assert "or_teory" in errors[0]
