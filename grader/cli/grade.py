"""`optgrade grade`"""

import signal
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.arguments import TaskSlug, find_task
from grader.cli.terminal import fail, progress

if TYPE_CHECKING:
    from worker.intake import Upload


class SandboxChoice(StrEnum):
    AUTO = "auto"
    DOCKER = "docker"
    LOCAL = "local"


def grade(
    slug: TaskSlug,
    path: Annotated[
        Path, typer.Argument(metavar="PATH", readable=False, help="The solution to grade.")
    ],
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Picks the hidden cases.")] = 0,
    sandbox: Annotated[
        SandboxChoice,
        typer.Option(
            envvar="OPTGRADE_SANDBOX",
            help="auto: Docker if an engine answers, else the local jail.",
        ),
    ] = SandboxChoice.AUTO,
    as_json: Annotated[bool, typer.Option("--json", help="Print the report as JSON.")] = False,
    reveal: Annotated[bool, typer.Option("--reveal", help="Show hidden cases' detail.")] = False,
) -> None:
    """Grade a solution and print the report. Needs no database or broker."""
    from grader.launcher.sandbox import best_sandbox
    from worker.grading import grade as grade_upload
    from worker.sandbox import SandboxError

    task = find_task(slug)
    upload = _read(path)
    # By default SIGTERM skips every `finally`, and with them the removal of the container.
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    try:
        chosen = best_sandbox(sandbox.value, progress)
        report = grade_upload(task, upload, seed=seed, sandbox=chosen)
    except SandboxError as error:
        fail(str(error))
    if not reveal:
        report = report.for_student(keep_seed=True)
    if as_json:
        typer.echo(report.model_dump_json(indent=2, ensure_ascii=True))
    else:
        from grader.cli.report_text import print_report

        print_report(report, task.title, reveal=reveal)


def _read(path: Path) -> "Upload":
    from worker.intake import Upload

    try:
        return Upload.from_path(path)
    except OSError as error:
        fail(f"Cannot read {path}: {error.strerror or error}.")
