"""`check`, and `grade` on a class's folder."""

import csv
import io
import json
import shutil
import subprocess
import zipfile
from dataclasses import replace

import pytest

from grader.cli.arguments import read_upload
from grader.cli.class_folder import uploads_in
from grader.cli.grade_each import grade_each
from reference.catalogue import all_tasks, get_task
from reference.examples import Role, subjects
from reference.limits import Limits
from tests.graded import codes, example
from tests.stack import OPTGRADE, environment
from worker.grading import grade
from worker.intake import MAX_UPLOAD_BYTES, Upload, read_files
from worker.marking.verification import verify
from worker.sandbox.plain import PlainProcesses

GOLDEN = get_task("golden-section")
# What Windows lacks. Every Python process that the command starts loads this first.
NOT_POSIX = """
import os, signal, socket, sys
import random
for name in "resource fcntl pwd grp landlock pyseccomp docker django celery".split():
    sys.modules[name] = None
del os.fork, os.killpg, os.setpgid, os.waitid, os.getuid, socket.AF_UNIX, socket.socketpair
del signal.SIGUSR1, signal.SIGALRM, signal.setitimer, signal.alarm, signal.signal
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
        ("import time; time.sleep(60)", "timeout"),
        ("import pytest; return pytest.__name__", "exception"),
        ("return input()", "exception"),
        ("import cvxpy", "forbidden-import"),
    ],
)
def test_a_plain_process_names_a_failure_and_its_line(body, code):
    limits = Limits(wall_seconds=1, calls=100, output_bytes=10_000)
    task = replace(GOLDEN, public=GOLDEN.public[:1], hidden=(), limits=limits)
    upload = Upload("a.py", f"def golden_section(f, a, b, eps):\n    {body}\n".encode())
    report = grade(task, upload, seed=0, sandbox=PlainProcesses())
    assert report.findings[codes(report).index(code)].location.line == 2


@pytest.mark.parametrize(
    ("body", "outcome"),
    [("sum(range(10**13))", "timeout"), ("import os; os._exit(3)", "exception")],
)
def test_a_plain_process_that_cannot_answer_is_ended(body, outcome):
    task = replace(GOLDEN, public=GOLDEN.public[:1], hidden=(), limits=Limits(wall_seconds=0.5))
    upload = Upload("a.py", f"def golden_section(f, a, b, eps):\n    {body}\n".encode())
    assert grade(task, upload, seed=0, sandbox=PlainProcesses()).cases[0].outcome == outcome


def test_check_shows_cells_and_what_was_left_out(tmp_path):
    sources = ["print(1)\nprint(2)", "def golden_section(f, a, b, eps):\n    return 1 / 0"]
    cells = [{"cell_type": "code", "source": source} for source in sources]
    (tmp_path / "lab.ipynb").write_text(json.dumps({"cells": cells, "nbformat": 4}))
    text = " ".join(optgrade("check", GOLDEN.slug, tmp_path / "lab.ipynb").stdout.split())
    assert "lab.ipynb, cell 2, line 2 return 1 / 0" in text
    assert "does not need it. lab.ipynb, cell 1, line 1-2 print(1)" in text


def test_a_file_past_the_limit_still_gets_a_report(tmp_path):
    (tmp_path / "big.py").write_bytes(b"#" * (MAX_UPLOAD_BYTES + 1))
    result = optgrade("check", GOLDEN.slug, tmp_path / "big.py", "--json")
    assert (result.returncode, json.loads(result.stdout)["findings"][0]["code"]) == (0, "too-large")


def test_several_paths_keep_their_folders(tmp_path):
    (tmp_path / "steps").mkdir()
    paths = [tmp_path / "main.py", tmp_path / "steps" / "__init__.py"]
    for path in paths:
        path.write_text("x = 1")
    for given in (paths, [*paths, tmp_path / "steps"]):
        assert list(read_files(read_upload(given)).files) == ["main.py", "steps/__init__.py"]


def test_a_fault_spoils_one_row_and_is_no_zero(local_sandbox, tmp_path):
    (tmp_path / "absent.py").symlink_to("nowhere")
    (tmp_path / "empty").mkdir()
    (tmp_path / "x;=1.pdf").write_text("%PDF-1.4")
    uploads, sink = {"bug": lambda: 1 / 0} | uploads_in(tmp_path), io.BytesIO()
    assert grade_each(GOLDEN, uploads, 0, local_sandbox, sink) == 2
    assert sink.getvalue().startswith(b"\xef\xbb\xbf")
    assert [row[:3] for row in csv.reader(sink.getvalue().decode().splitlines()[1:])] == [
        ["bug", "error", ""],
        ["absent.py", "error", ""],
        ["empty", "rejected", "0"],
        ["x;'=1.pdf", "rejected", "0"],
    ]


def test_a_large_report_beside_the_code_is_ignored(tmp_path):
    download, student = tmp_path / "all.zip", "course/Student 1_11_assignsubmission_file_"
    with zipfile.ZipFile(download, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{student}lab.py", "x = 1")
        archive.writestr(f"{student}report.pdf", bytes(MAX_UPLOAD_BYTES + 1))
    shutil.unpack_archive(download, tmp_path / "all")
    for place in (download, tmp_path / "all"):
        assert uploads_in(place)["Student 1_11"]() == Upload("lab.py", b"x = 1")


@pytest.mark.slow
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
