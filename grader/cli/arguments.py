"""Arguments that several commands take."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.terminal import fail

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

    try:
        return get_task(slug)
    except UnknownTask as error:
        fail(str(error))


def read_upload(paths: Sequence[Path]) -> "Upload":
    """The paths as one upload. An unreadable one ends the command; a limit raises `Rejection`."""
    from worker.intake import Upload

    try:
        return Upload.from_path(paths[0]) if len(paths) == 1 else Upload.from_files(_files(paths))
    except OSError as error:
        fail(f"Cannot read {error.filename or paths[0]}: {error.strerror or error}.")


def class_work(place: Path, output: Path | None = None) -> "dict[str, Loader]":
    from grader.cli.class_folder import uploads_in

    try:
        return uploads_in(place, output and output.resolve()) or fail(f"{place} is empty.")
    except OSError as error:
        fail(f"Cannot read {place}: {error.strerror or error}.")


def _files(paths: Sequence[Path]) -> Iterator[tuple[str, bytes]]:
    """Each file once, named from the folder that holds them all, so that imports still work."""
    from worker.intake import Upload
    from worker.intake.folders import code_in

    given = [Path(os.path.abspath(path)) for path in paths]
    files = {
        file
        for path in given
        for file in ([path / name for name in code_in(path.resolve())] if path.is_dir() else [path])
    }
    # Windows has no folder above two drives.
    one_drive = len({path.anchor for path in given}) == 1
    root = os.path.commonpath([path.parent for path in given]) if one_drive else None
    for file in sorted(files):
        yield file.relative_to(root or file.anchor).as_posix(), Upload.from_path(file).content
