"""`optgrade verify`: a task's own soundness check."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from grader.cli.arguments import find_task, is_task_file
from grader.cli.terminal import fail

SEEDS = 20
MUTANTS = 100


class Listed(StrEnum):
    BARE = "bare"
    SURVIVORS = "survivors"
    UNSTEADY = "unsteady"
    ALL = "all"


def verify(
    task: Annotated[
        str | None, typer.Argument(help="A task's slug, or an own task's file.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Verify every task.")] = False,
    seeds: Annotated[
        int | None,
        typer.Option(min=1, help=f"How many variants of each task; {SEEDS}, or 1 with --mutants."),
    ] = None,
    only: Annotated[
        str,
        typer.Option(
            help="Only the examples or mutants whose name holds this text.", show_default=False
        ),
    ] = "",
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Processes to use; one a core by default.")
    ] = None,
    table: Annotated[
        Path | None, typer.Option(help="A Markdown file whose rows for these tasks are rewritten.")
    ] = None,
    mutants: Annotated[
        bool, typer.Option("--mutants", help="Grade the right solutions with one slip in each.")
    ] = False,
    count: Annotated[
        int | None, typer.Option(min=1, help=f"Mutants of each task; {MUTANTS} by default.")
    ] = None,
    sample_seed: Annotated[
        int | None, typer.Option(help="Chooses the mutants; 0 by default.")
    ] = None,
    whole: Annotated[
        bool, typer.Option("--whole", help="Run every case of a mutant that keeps hitting limits.")
    ] = False,
    listed: Annotated[
        Listed | None, typer.Option("--list", help="Print each of these mutants.")
    ] = None,
    json_file: Annotated[
        Path | None,
        typer.Option("--json", dir_okay=False, help="Write every mutant and its grades here."),
    ] = None,
) -> None:
    """Grade a task's honest, wrong and impostor examples, and check each grade."""
    from reference.catalogue import all_tasks

    if every == (task is not None):
        fail("Name one task, or give --all.")
    if only and table:
        fail("A row of --table speaks of all of a task's examples; leave out --only.")
    if not mutants and (count or sample_seed is not None or whole or listed or json_file):
        fail("--count, --sample-seed, --whole, --list and --json go with --mutants.")
    if json_file and not json_file.parent.is_dir():
        fail(f"There is no folder {json_file.parent} for --json.")
    if task and is_task_file(task):
        from grader.cli.verify_own import verify_file

        if mutants or only or table:
            fail("An own task's file takes only --seeds.")
        raise typer.Exit(0 if verify_file(Path(task), seeds) else 1)
    tasks = [find_task(task)] if task else all_tasks()
    if mutants:
        from grader.cli.verify_mutants import tallies_of
        from grader.cli.verify_mutants_report import publish

        tallies = tallies_of(
            tasks,
            count=count or MUTANTS,
            seeds=seeds or 1,
            sample_seed=sample_seed or 0,
            only=only,
            whole=whole,
            jobs=jobs,
        )
        passed = publish(tallies, listed=listed, table=table, json_file=json_file)
    else:
        from grader.cli.verification import run_verification

        passed = run_verification(tasks, seeds=seeds or SEEDS, only=only, jobs=jobs, table=table)
    if not passed:
        raise typer.Exit(1)
