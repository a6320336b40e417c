"""`check`, and `grade` on a class's folder."""

import csv
import json
import shutil
import subprocess
from dataclasses import replace

import pytest

from reference.catalogue import all_tasks, get_task
from reference.examples import Role
from reference.limits import Limits
from tests.graded import codes, example
from tests.stack import OPTGRADE, environment
from worker.grading import grade
from worker.intake import Upload
from worker.sandbox.plain import PlainProcesses
from worker.verification import subjects, verify

GOLDEN = get_task("golden-section")
# What Windows lacks. Every Python process that the command starts loads this first.
NOT_POSIX = """
import os, signal, socket, sys
import multiprocessing.connection, multiprocessing.popen_spawn_posix, random
for name in ("resource", "fcntl", "landlock", "pyseccomp", "docker", "django", "celery"):
    sys.modules[name] = None
del os.fork, signal.SIGUSR1, signal.setitimer
"""


def optgrade(*arguments, env=None):
    command = [*OPTGRADE, *map(str, arguments)]
    return subprocess.run(command, env=environment(env), capture_output=True, text=True)


def test_check_gives_the_servers_findings_without_unix_only_parts(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(NOT_POSIX)
    (tmp_path / "lab.py").write_text(example("golden-section", "wrong_both_points"))
    result = optgrade(
        "check", GOLDEN.slug, tmp_path / "lab.py", "--json", env={"PYTHONPATH": tmp_path}
    )
    report = json.loads(result.stdout)
    assert [finding["code"] for finding in report["findings"]] == ["repeated-evaluations"]
    assert [case["hidden"] for case in report["cases"]] == [False] * 3


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ("while True: pass", "timeout"),
        ("while True: f(a)", "call-limit"),
        ("while True: print('x' * 999)", "output-limit"),
        ("f(a, b)", "exception"),
        ("import cvxpy", "forbidden-import"),
    ],
)
def test_a_plain_process_names_a_failure_and_its_line(body, code):
    limits = Limits(wall_seconds=1, calls=100, output_bytes=10_000)
    task = replace(GOLDEN, public=GOLDEN.public[:1], hidden=(), limits=limits)
    upload = Upload("a.py", f"def golden_section(f, a, b, eps):\n    {body}\n".encode())
    report = grade(task, upload, seed=0, sandbox=PlainProcesses())
    assert report.findings[codes(report).index(code)].location.line == 2


@pytest.mark.parametrize("task", all_tasks(), ids=lambda task: task.slug)
def test_public_cases_alone_do_not_mislead_an_honest_student(task):
    honest = [each for each in subjects(task) if each.role is Role.HONEST]
    records = verify(replace(task, hidden=()), range(1), honest)
    assert {each.example.name: each.runs for each in records if each.scores != [100]} == {}


@pytest.mark.parametrize("zipped", [False, True])
def test_a_moodle_download_becomes_one_csv(local_sandbox, tmp_path, zipped):
    right, work = GOLDEN.reference_source(), tmp_path / "work"
    for name, text in {
        "Студент 1_11_assignsubmission_file/lab/golden.py": right,
        "Student 2_12_assignsubmission_file_main.py": "from steps import golden_section",
        "Student 2_12_assignsubmission_file_steps.py": right,
        "=1+1.py": "def (",
        ".DS_Store": "",
    }.items():
        (work / name).parent.mkdir(parents=True, exist_ok=True)
        (work / name).write_text(text)
    place = shutil.make_archive(tmp_path / "all", "zip", work) if zipped else work
    marks = tmp_path / "marks.csv"
    result = optgrade("grade", GOLDEN.slug, place, "--each", "--sandbox=local", "--output", marks)
    assert result.returncode == 0, result.stderr
    rows = csv.DictReader(marks.read_text("utf-8-sig").splitlines())
    assert [(row["submission"], row["score"], row["findings"]) for row in rows] == [
        ("'=1+1.py", "0", "syntax-error"),
        ("Student 2_12", "100", ""),
        ("Студент 1_11", "100", ""),
    ]
