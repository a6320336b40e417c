"""`grade`, `verify` and `starter` take an exported own task. `check` has no sandbox for one."""

import json

import pytest
from typer.testing import CliRunner

from grader.cli.app import app
from reference.own_tasks.definition import Package
from reference.own_tasks.files import write_file
from tests.own_solvers import NEWTON, definition


@pytest.fixture
def run(tmp_path, monkeypatch, local_sandbox):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPTGRADE_SANDBOX", "local")
    monkeypatch.setattr("signal.signal", lambda *_: None)
    (tmp_path / "mine.py").write_text(NEWTON)
    for name, solver in (("task", NEWTON), ("lying", NEWTON.replace("return x", "return x0"))):
        (tmp_path / f"{name}.json").write_bytes(write_file(Package(definition=definition(solver))))
    return lambda command: CliRunner().invoke(app, command.split())


def test_a_file_stands_for_a_slug(run):
    assert "def descend(grad, hess, x0, eps):" in run("starter task.json").stdout
    report = json.loads(run("grade task.json mine.py --json").stdout)
    assert (report["task"], report["score"]) == ("own-descend", 100)
    assert run("verify task.json --seeds 1").exit_code == 0


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("verify lying.json", "Refused: Case public-1"),
        ("grade lying.json mine.py", "own solver fails"),
        ("grade absent.json mine.py", "Cannot read absent.json"),
        ("check task.json mine.py", "There is no task"),
    ],
)
def test_what_cannot_be_done_is_said(run, command, words):
    result = run(command)
    assert (result.exit_code, words in result.output) == (1, True)
