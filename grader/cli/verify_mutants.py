"""Grades samples of mutants in parallel with a progress bar."""

import gc
import multiprocessing
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import islice

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from grader.cli.terminal import fail
from reference.examples import Example, Role, subjects
from reference.mutants import Mutant, mutants_of
from reference.task import Task
from worker.marking.mutation.bench import Grading
from worker.marking.mutation.series import Series
from worker.marking.mutation.tally import MutantRecord, Tally

_series: Series
"""In a worker process, the one that it was forked with."""


def tallies_of(
    tasks: Sequence[Task],
    *,
    count: int,
    seeds: int,
    sample_seed: int,
    only: str,
    whole: bool,
    jobs: int | None,
) -> Iterator[Tally]:
    samples = [(task, _sample(task, count, sample_seed, only)) for task in tasks]
    total = seeds * sum(len(mutants) for _, mutants in samples)
    if not total:
        fail(f"No mutant has {only!r} in its id.")
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    # Refreshing by itself takes a thread, which is not safe beside a fork.
    with Progress(
        *columns, console=Console(stderr=True), redirect_stdout=os.isatty(1), auto_refresh=False
    ) as progress:
        bar = progress.add_task("Verifying", total=total)
        for task, mutants in samples:
            if not mutants:
                continue
            used = {mutant.example for mutant in mutants}
            parents = [each for each in _parents(task) if each.name in used]
            records = []
            with _pool(Series(task, seeds, parents, whole=whole), jobs) as pool:
                for mutant, gradings in zip(mutants, pool.map(_grade, mutants), strict=True):
                    records.append(MutantRecord(mutant, gradings))
                    progress.update(bar, advance=seeds, description=task.slug, refresh=True)
            yield Tally(task.slug, seeds, records, task.makes_calls)


def _parents(task: Task) -> list[Example]:
    return [each for each in subjects(task) if each.role is Role.HONEST]


def _sample(task: Task, count: int, seed: int, only: str) -> list[Mutant]:
    functions = [signature.name for signature in task.signatures]
    return list(islice(mutants_of(_parents(task), functions, seed=seed, only=only), count))


def _pool(series: Series, jobs: int | None) -> ProcessPoolExecutor:
    """Forked, since a variant holds closures: a fresh process would have to build it again."""
    return ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _adopt, (series,))


def _adopt(series: Series) -> None:
    global _series
    _series = series
    # A long log sets off many collections, and each would walk through all the variants.
    gc.freeze()


def _grade(mutant: Mutant) -> list[Grading]:
    return _series.grade(mutant)
