"""Arguments that several commands take."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.terminal import fail, failing_plainly

if TYPE_CHECKING:
    from grader.cli.class_folder import Loader
    from reference.task import Task
    from worker.intake import Upload

DEFAULT_PORT = 8000

Port = Annotated[
    int,
    typer.Option(
        min=0,
        max=65535,
        metavar="N",
        envvar="OPTGRADE_PORT",
        help="Port on 127.0.0.1; 0 takes any free one.",
    ),
]
TaskSlug = Annotated[
    str, typer.Argument(metavar="TASK", help="A task's slug, as `optgrade tasks` lists it.")
]
Paths = Annotated[
    list[Path], typer.Argument(metavar="PATH...", readable=False, help="Files, a folder or a zip.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]


def find_task(slug: str) -> "Task":
    """The catalogue's task, or the end of the command."""
    from reference.catalogue import UnknownTask, get_task
    from reference.task import AUTHORED_PREFIXES

    if slug.startswith(AUTHORED_PREFIXES):
        fail(f"Only its site has {slug}. Its page has the starter; `check` and `submit` take it.")
    try:
        return get_task(slug)
    except UnknownTask as error:
        fail(str(error))


def read_upload(paths: Sequence[Path]) -> "Upload":
    """The paths as one upload. An unreadable one ends the command; a limit raises `Rejection`."""
    from grader.client.files import upload_of

    with failing_plainly():
        return upload_of(paths)


def class_work(place: Path, output: Path | None = None) -> "dict[str, Loader]":
    from grader.cli.class_folder import uploads_in

    try:
        return uploads_in(place, output and output.resolve()) or fail(f"{place} is empty.")
    except OSError as error:
        fail(f"Cannot read {place}: {error.strerror or error}.")
