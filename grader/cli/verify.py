"""`optgrade verify`: a task's own soundness check."""

from pathlib import Path
from typing import Annotated

import typer

from grader.cli.arguments import find_task
from grader.cli.terminal import fail


def verify(
    task: Annotated[str | None, typer.Argument(help="A task's slug.")] = None,
    every: Annotated[bool, typer.Option("--all", help="Verify every task.")] = False,
    seeds: Annotated[int, typer.Option(min=1, help="How many variants of each task.")] = 20,
    only: Annotated[
        str, typer.Option(help="Only the examples whose name holds this text.", show_default=False)
    ] = "",
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Processes to use; one a core by default.")
    ] = None,
    table: Annotated[
        Path | None, typer.Option(help="A Markdown file whose rows for these tasks are rewritten.")
    ] = None,
) -> None:
    """Grade a task's honest, wrong and impostor examples, and check each grade."""
    from grader.cli.verification import run_verification
    from reference.catalogue import all_tasks

    if every == (task is not None):
        fail("Name one task, or give --all.")
    if only and table:
        fail("A row of --table speaks of all of a task's examples; leave out --only.")
    tasks = [find_task(task)] if task else all_tasks()
    if not run_verification(tasks, seeds=seeds, only=only, jobs=jobs, table=table):
        raise typer.Exit(1)
