"""`optgrade grade`"""

import signal
import sys
from contextlib import AbstractContextManager, nullcontext
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated, BinaryIO

import typer

from grader.cli.arguments import AsJson, Paths, TaskOrFile, class_work, read_upload, task_or_file
from grader.cli.terminal import fail, progress


class SandboxChoice(StrEnum):
    AUTO = "auto"
    DOCKER = "docker"
    LOCAL = "local"


def grade(
    slug: TaskOrFile,
    paths: Paths,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Picks the hidden cases.")] = 0,
    sandbox: Annotated[
        SandboxChoice,
        typer.Option(
            envvar="OPTGRADE_SANDBOX",
            help="auto: Docker if an engine answers, else the local jail.",
        ),
    ] = SandboxChoice.AUTO,
    as_json: AsJson = False,
    reveal: Annotated[bool, typer.Option("--reveal", help="Show hidden cases' detail.")] = False,
    each: Annotated[
        bool, typer.Option("--each", help="Grade each student's work in a folder or zip, as CSV.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where --each writes its CSV.")
    ] = None,
) -> None:
    """Grade a solution and print the report. Needs no database or broker."""
    from grader.cli.reporting import report_on, show
    from grader.launcher.sandbox import best_sandbox
    from worker.running.variant import UnsolvableTask
    from worker.sandbox import SandboxError

    task = task_or_file(slug)
    if (each and (as_json or reveal or len(paths) > 1)) or (output and not each):
        fail("--each takes one folder and writes CSV, and --output goes with it.")
    for path in paths:
        if not path.exists():
            fail(f"Cannot read {path}: No such file or directory.")
    uploads = class_work(paths[0], output) if each else {}
    # By default SIGTERM skips every `finally`, and with them the removal of the container.
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    try:
        chosen = best_sandbox(sandbox.value, progress)
        if each:
            from grader.cli.grade_each import grade_each

            with _sink(output) as sink:
                if ungraded := grade_each(task, uploads, seed, chosen, sink):
                    fail(f"{ungraded} could not be graded: see the rows marked error.")
            return
        report = report_on(task, partial(read_upload, paths), seed, chosen)
    except SandboxError as error:
        fail(str(error))
    except UnsolvableTask as error:
        fail(f"The task's own solver fails, and `optgrade verify` says more. {error.text}")
    show(
        report if reveal else report.for_student(keep_seed=True),
        task,
        as_json=as_json,
        reveal=reveal,
    )


def _sink(output: Path | None) -> AbstractContextManager[BinaryIO]:
    if output is None:
        return nullcontext(sys.stdout.buffer)
    if output.is_file() and output.suffix.lower() != ".csv":
        fail(f"{output} exists and is not a .csv file, so it is not overwritten.")
    try:
        return output.open("wb")
    except OSError as error:
        fail(f"Cannot write {output}: {error.strerror or error}.")
