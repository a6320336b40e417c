"""`optgrade tasks`"""

import json
from typing import Annotated

import typer


def tasks(
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON list.")] = False,
) -> None:
    """List the tasks that can be graded."""
    from rich.console import Console
    from rich.table import Table

    from reference.catalogue import all_tasks

    rows = [
        {"slug": task.slug, "function": task.function, "title": task.title} for task in all_tasks()
    ]
    if as_json:
        typer.echo(json.dumps(rows, indent=2))
        return
    table = Table("Task", "Function", "Title", box=None, pad_edge=False)
    for row in rows:
        table.add_row(*row.values())
    Console(markup=False, highlight=False).print(table)
