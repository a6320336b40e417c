import json
from importlib.metadata import version

import pytest
from typer.testing import CliRunner

from grader.cli.app import app
from reference.catalogue import all_tasks, get_task


def invoke(*words):
    return CliRunner().invoke(app, [str(word) for word in words])


@pytest.fixture
def solution(tmp_path):
    path = tmp_path / "розв'язок [1].py"
    path.write_text(get_task("golden-section").reference_source())
    return path


def test_version():
    assert invoke("--version").stdout == f"optgrade {version('optgrade')}\n"


def test_tasks_lists_the_catalogue():
    listed = json.loads(invoke("tasks", "--json").stdout)
    assert [row["slug"] for row in listed] == [task.slug for task in all_tasks()]
    golden = {"slug": "golden-section", "function": "golden_section", "title": "Golden section"}
    assert golden in listed
    assert "golden_section" in invoke("tasks").stdout


def test_starter_is_printed_unchanged():
    assert invoke("starter", "newton").stdout == get_task("newton").starter()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["starter", "newtn"], "Did you mean 'newton'?"),
        (["grade", "newtn", "a.py"], "Did you mean 'newton'?"),
        (["grade", "newton", "absent\x1b[2J.py"], r"absent\x1b[2J.py: No such file"),
    ],
)
def test_a_mistake_gets_one_line(words, cause):
    result = invoke(*words)
    assert (result.exit_code, result.stdout) == (1, "")
    assert cause in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_a_negative_seed_is_refused(solution):
    result = invoke("grade", "golden-section", solution, "--seed", "-1")
    assert result.exit_code == 2
    assert "--seed" in result.stderr


def test_an_absent_sandbox_gets_one_line(optgrade, solution, no_docker):
    result = optgrade("grade", "golden-section", solution, "--sandbox", "docker", **no_docker)
    assert (result.returncode, result.stdout) == (1, "")
    assert "No Docker engine answers" in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_grade_gives_the_students_view_without_django(
    optgrade, solution, no_docker, local_sandbox, tmp_path
):
    result = optgrade(
        "grade", "golden-section", solution, "--json", PYTHONPROFILEIMPORTTIME=1, **no_docker
    )
    report = json.loads(result.stdout)
    assert result.returncode == 0
    assert (report["seed"], report["score"], report["sandbox"]) == (0, 100, "local")
    assert {(case["hidden"], case["detail"] is None) for case in report["cases"]} == {
        (True, True),
        (False, False),
    }
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"django", "celery"}
    assert not (tmp_path / "data").exists()


def test_reveal_with_a_huge_seed(optgrade, solution, local_sandbox):
    options = ("--json", "--reveal", "--sandbox", "local", "--seed", 10**30)
    report = json.loads(optgrade("grade", "golden-section", solution, *options).stdout)
    assert (report["seed"], report["score"]) == (10**30, 100)
    assert all(case["detail"] for case in report["cases"])


def test_a_rejected_file_is_a_report_even_on_an_ascii_terminal(optgrade, solution, local_sandbox):
    solution.write_text("def golden_section(f, a, b, eps)  # відрізок\n")
    result = optgrade(
        "grade", "golden-section", solution, "--sandbox", "local", PYTHONIOENCODING="ascii"
    )
    assert result.returncode == 0
    assert "0 / 100" in result.stdout
    assert "syntax-error" in result.stdout


@pytest.mark.slow
def test_manage_passes_options_and_status_through(optgrade):
    assert "--fake-initial" in optgrade("manage", "migrate", "--help").stdout
    assert optgrade("manage", "shell", "-c", "raise SystemExit(7)").returncode == 7
