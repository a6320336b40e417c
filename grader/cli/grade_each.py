"""`optgrade grade --each`: a class's work as one CSV."""

import csv
from collections.abc import Mapping
from typing import TextIO

from rich.console import Console
from rich.progress import track

from grader.cli.class_folder import Loader
from grader.cli.reporting import report_on
from grader.cli.terminal import printable
from reference.task import Task
from worker.sandbox.base import Sandbox, SandboxError


def grade_each(
    task: Task, uploads: Mapping[str, Loader], seed: int, sandbox: Sandbox, sink: TextIO
) -> int:
    """Write a row for each upload, and return how many could not be graded."""
    writer, ungraded = csv.writer(sink), 0
    writer.writerow(["submission", "status", "score", *task.weights, "findings", "message"])
    for name in track(list(uploads), description="Grading", console=Console(stderr=True)):
        try:
            report = report_on(task, uploads[name], seed, sandbox)
        except (OSError, SandboxError) as error:
            ungraded += 1
            cells = ["error", "", *[""] * len(task.weights), "", _text(str(error))]
        else:
            codes = " ".join(dict.fromkeys(finding.code for finding in report.findings))
            first = report.findings[0].message if report.findings else ""
            marks = (f"{each.score:g}" for each in report.criteria.values())
            cells = [report.status, f"{report.score:g}", *marks, codes, _text(first)]
        writer.writerow([_text(name), *cells])
        sink.flush()
    return ungraded


def _text(cell: str) -> str:
    """A spreadsheet would run a cell that starts as a formula does."""
    cell = printable(cell)
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
