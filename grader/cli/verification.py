"""Runs soundness checks in parallel with a progress bar, and prints what they found."""

import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import typer
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from grader.cli.terminal import fail
from grader.cli.verification_table import write_row
from reference.catalogue import get_task
from reference.examples import Example, subjects
from reference.task import Task
from worker.marking.verification import Record, Run, records_of, runs_of


def run_verification(
    tasks: Sequence[Task], *, seeds: int, only: str, jobs: int | None, table: Path | None
) -> bool:
    chosen = {task.slug: [each for each in subjects(task) if only in each.name] for task in tasks}
    if not any(chosen.values()):
        fail(f"No example has {only!r} in its name.")
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    progress = Progress(*columns, console=Console(stderr=True), redirect_stdout=os.isatty(1))
    passed = True
    with ProcessPoolExecutor(jobs) as pool:
        work = {
            slug: pool.map(partial(_runs, slug, examples), range(seeds))
            for slug, examples in chosen.items()
        }
        try:
            with progress:
                bar = progress.add_task("Verifying", total=seeds * len(tasks))
                for slug, results in work.items():
                    by_seed = []
                    for runs in results:
                        by_seed.append(runs)
                        progress.update(bar, advance=1, description=slug)
                    records = records_of(chosen[slug], by_seed)
                    passed &= all(record.passed for record in records)
                    _print(slug, records)
                    if table:
                        write_row(table, slug, records)
        finally:
            pool.shutdown(cancel_futures=True)
    return passed


def _runs(slug: str, examples: list[Example], seed: int) -> list[Run]:
    return list(runs_of(get_task(slug), examples, seed))


def _print(slug: str, records: Sequence[Record]) -> None:
    typer.echo(slug)
    for record in records:
        example, scores = record.example, record.scores
        caught = f"  {example.finding} {record.caught}/{len(scores)}" if example.finding else ""
        typer.echo(
            f"  {'ok  ' if record.passed else 'FAIL'} {example.name:<34}"
            f"{min(scores):6.1f} to {max(scores):5.1f}{caught}"
        )
        if not record.passed:
            run = record.misses[0]
            typer.echo(f"         {len(record.misses)} missed, first seed {run.seed}: {run.score}")
            for code, message in run.findings.items():
                typer.echo(f"         {code}: {message}")
