"""From an upload on the command line to a printed report."""

from collections.abc import Callable

import typer

from reference.task import Task
from worker.grading import grade, refused
from worker.intake import Rejection, Upload
from worker.report import Report
from worker.sandbox.base import Sandbox


def report_on(task: Task, load: Callable[[], Upload], seed: int, sandbox: Sandbox) -> Report:
    try:
        upload = load()
    except Rejection as rejection:
        return Report(task=task.slug, seed=seed, sandbox=sandbox.name, **refused(task, rejection))
    return grade(task, upload, seed=seed, sandbox=sandbox)


def show(report: Report, task: Task, *, as_json: bool, reveal: bool) -> None:
    if as_json:
        typer.echo(report.model_dump_json(indent=2, ensure_ascii=True))
    else:
        from worker.showing.text import print_report

        print_report(report, task.title, reveal=reveal)
