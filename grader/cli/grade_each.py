"""`optgrade grade --each`: a class's work as one CSV."""

from collections.abc import Mapping
from typing import BinaryIO

from assignments.csv_writer import Value, csv_chunks
from grader.cli.class_folder import Loader
from grader.cli.reporting import report_on
from grader.cli.terminal import printable, progress
from reference.task import Task
from worker.sandbox.base import Sandbox


def grade_each(
    task: Task, uploads: Mapping[str, Loader], seed: int, sandbox: Sandbox, sink: BinaryIO
) -> int:
    """Write a row for each upload, and return how many could not be graded."""
    columns, ungraded = ["submission", "status", "score", *task.weights, "findings", "message"], 0
    sink.writelines(csv_chunks([columns], marked=True))
    for number, (name, load) in enumerate(uploads.items(), start=1):
        row = {"submission": name, **_result(task, load, seed, sandbox)}
        cells = [printable(x) if isinstance(x, str) else x for x in map(row.get, columns)]
        sink.writelines(csv_chunks([cells], marked=False))
        # The rows so far survive an interruption.
        sink.flush()
        ungraded += row["status"] == "error"
        outcome = row["score"] if row["status"] == "graded" else row["status"]
        progress(printable(f"[{number}/{len(uploads)}] {name}: {outcome}"))
    return ungraded


def _result(task: Task, load: Loader, seed: int, sandbox: Sandbox) -> dict[str, Value]:
    """A fault that is not the student's spoils one row, and leaves its score empty, never 0."""
    try:
        report = report_on(task, load, seed, sandbox)
    except Exception as error:
        return {"status": "error", "message": " ".join(f"{type(error).__name__}: {error}".split())}
    return {
        "status": report.status,
        "score": _short(report.score),
        **{name: _short(each.score) for name, each in report.criteria.items()},
        "findings": " ".join(dict.fromkeys(finding.code for finding in report.findings)),
        "message": " ".join(report.findings[0].message.split()) if report.findings else "",
    }


def _short(number: float) -> float:
    return int(number) if number == int(number) else number
