"""`optgrade similar`: which of a class's uploads are alike."""

import json
from pathlib import Path
from typing import Annotated

import typer

from grader.cli.arguments import TaskSlug, class_work, find_task
from grader.cli.terminal import printable

SHOWN_PAIRS = 20
# Every pair of a class of 140, and the likeliest of a larger one.
JSON_PAIRS = 10_000


def similar(
    slug: TaskSlug,
    folder: Annotated[Path, typer.Argument(help="A folder or zip, as for `grade --each`.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the pairs as JSON.")] = False,
    top: Annotated[
        int | None,
        typer.Option(min=1, help=f"How many pairs: {SHOWN_PAIRS}, or {JSON_PAIRS:,} as JSON."),
    ] = None,
) -> None:
    """List the pairs of uploads that are most alike, for a person to read. No code is run."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from worker.similarity.comparison import compare

    task, most = find_task(slug), top or (JSON_PAIRS if as_json else SHOWN_PAIRS)
    result = compare(task, class_work(folder).items(), most, with_lines=False)
    for name, reason in result.unread.items():
        typer.echo(printable(f"Left out {name}: {reason}"), err=True)
    if as_json:
        pairs = [pair.model_dump(include={"a", "b", "score"}) for pair in result.pairs]
        typer.echo(json.dumps(pairs, indent=1))
        return
    table = Table("Score", "Upload", "Is like", box=None)
    for pair in result.pairs:
        table.add_row(f"{pair.score:.2f}", *(Text(printable(name)) for name in (pair.a, pair.b)))
    Console().print(table)
    typer.echo(f"\n{result.compared} uploads compared. A score is a reason to look, not a verdict.")
    if result.honest_highest is not None:
        typer.echo(f"This task's independent honest examples reach {result.honest_highest:.2f}.")
