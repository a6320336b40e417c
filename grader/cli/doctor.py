"""`optgrade doctor`"""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from grader.cli.terminal import printable, progress
from grader.operations.doctor.results import Result, Status

_COLOURS = {Status.OK: "green", Status.WARNING: "yellow", Status.FAILED: "red"}


def doctor(
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
    no_sandbox: Annotated[
        bool, typer.Option("--no-sandbox", help="Leave the sandbox out, where no worker runs.")
    ] = False,
) -> None:
    """Check this install, and prove that the sandbox enforces its limits."""
    from grader.operations.doctor.examination import examine

    results = []
    for result in examine(progress, sandbox=not no_sandbox):
        results.append(result)
        if not as_json:
            _show(result)
    healthy = all(result.status is not Status.FAILED for result in results)
    if as_json:
        typer.echo(json.dumps({"ok": healthy, "checks": list(map(asdict, results))}, indent=2))
    if not healthy:
        raise typer.Exit(1)


def _show(result: Result) -> None:
    status = typer.style(f"{result.status:<9}", fg=_COLOURS.get(result.status))
    typer.echo(f"{status}{result.name:<13}{printable(result.detail)}")
    if result.advice:
        typer.echo(f"{'':<22}{printable(result.advice)}")
