"""Every runner gives a public case's calls the lines that made them."""

import json
from contextlib import nullcontext
from dataclasses import replace

import pytest

from reference.catalogue import get_task
from worker.grading import grade
from worker.intake import Upload
from worker.intake.program import Program
from worker.marking.mutation.runner import FILE, MutantRunner
from worker.running.trials import run_trial
from worker.running.trusted import TrustedRunner
from worker.sandbox.plain import PlainProcesses

GOLDEN = get_task("golden-section")
TASK = replace(GOLDEN, limits=GOLDEN.limits.model_copy(update={"calls": 8, "cpu_seconds": 0.3}))
SOURCE = """\
import numpy as np
def deep(f, levels):
    return deep(f, levels - 1) if levels else f(0.5)
def golden_section(f, a, b, eps):
    f(a)
    f(np.array([a, b, a]))
    f(np.zeros(0))
    deep(f, 1)
    deep(f, 9)
    while True:
        f(b)
"""


def lines_of(opened, *, hidden=False):
    with opened as runner:
        trial = run_trial(TASK, replace(TASK.public[0], hidden=hidden), runner)
    lines = {call: [line for _, line in site] for call, site in trial.log.lines.items()}
    return trial.execution.ending, lines


def sandboxed(sandbox, source=SOURCE):
    return sandbox.open(Program({"first.py": "", FILE: source}, FILE), TASK.limits)


@pytest.mark.parametrize("kind", ["local", "docker", "plain", "trusted", "mutant"])
def test_calls_carry_their_lines_up_to_the_limit(kind, request):
    def opened():
        if kind == "trusted":
            return nullcontext(TrustedRunner.from_source(SOURCE, FILE))
        if kind == "mutant":
            return nullcontext(MutantRunner(SOURCE))
        plain = kind == "plain"
        return sandboxed(PlainProcesses() if plain else request.getfixturevalue(f"{kind}_sandbox"))

    expected = [[5], [6], [6], [6], [8, 3, 3], [3, 3, 3, 3], [11], [11]]
    assert lines_of(opened()) == ("call-limit", dict(enumerate(expected)))
    assert lines_of(opened(), hidden=True) == ("call-limit", {})


def test_code_without_a_file_has_no_lines():
    assert lines_of(nullcontext(TrustedRunner.from_source(SOURCE))) == ("call-limit", {})


@pytest.mark.parametrize(
    ("last", "ending"), [("while True: pass", "timeout"), ("os.kill(os.getpid(), 9)", "crash")]
)
def test_lines_outlast_a_kill_and_its_replay(local_sandbox, last, ending):
    source = f"import os\ndef golden_section(f, a, b, eps):\n f(a)\n f(b)\n {last}\n"
    assert lines_of(sandboxed(local_sandbox, source)) == (ending, {0: [3], 1: [4]})


def test_a_notebooks_lines_are_told_by_cell(local_sandbox):
    cells = [
        "import numpy as np\ndef done(grad, x, eps):\n    return np.linalg.norm(grad(x)) <= eps",
        "def newton(f, grad, hess, x, eps):\n    while not done(grad, x, eps):\n"
        "        x = x - np.linalg.solve(hess(x), grad(x))\n    return x",
    ]
    notebook = {"nbformat": 4, "cells": [{"cell_type": "code", "source": each} for each in cells]}
    upload = Upload("lab.ipynb", json.dumps(notebook).encode())
    report = grade(replace(get_task("newton"), hidden=()), upload, seed=0, sandbox=local_sandbox)
    first = report.findings[0]
    places = [(each.cell, each.line) for each in (first.location, first.other_location)]
    assert places == [(1, 3), (2, 3)]
