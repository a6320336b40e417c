"""Arguments that several commands take."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.terminal import fail

if TYPE_CHECKING:
    from reference.task import Task
    from worker.intake import Upload

DEFAULT_PORT = 8000

Port = Annotated[
    int,
    typer.Option(min=0, max=65535, metavar="N", help="Port on 127.0.0.1; 0 takes any free one."),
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

    try:
        return get_task(slug)
    except UnknownTask as error:
        fail(str(error))


def read_upload(paths: Sequence[Path]) -> "Upload":
    """One file, a folder, or several files side by side. Raises `Rejection` past the limits."""
    from worker.intake import Upload

    try:
        uploads = [Upload.from_path(path) for path in paths]
    except OSError as error:
        fail(f"Cannot read {error.filename}: {error.strerror or error}.")
    if len(uploads) == 1:
        return uploads[0]
    return Upload.from_files([(each.name, each.content) for each in uploads])
