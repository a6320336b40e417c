"""Arguments that several commands take."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.terminal import fail, failing_plainly

if TYPE_CHECKING:
    from grader.cli.class_folder import Loader
    from reference.own_tasks.definition import Package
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
TaskOrFile = Annotated[
    str, typer.Argument(metavar="TASK", help="A task's slug, or an exported own task's .json file.")
]
Paths = Annotated[
    list[Path], typer.Argument(metavar="PATH...", readable=False, help="Files, a folder or a zip.")
]
CourseId = Annotated[
    int | None, typer.Option(metavar="ID", help="Where several courses have the task.")
]
AssignmentId = Annotated[int | None, typer.Option(metavar="ID", help="Where the task has a resit.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]


def find_task(slug: str) -> "Task":
    """The catalogue's task, or the end of the command."""
    from reference.catalogue import UnknownTask, get_task
    from reference.task import AUTHORED_PREFIXES

    if slug.startswith(AUTHORED_PREFIXES):
        fail(f"Only its site has {slug}. `starter`, `check` and `submit` take it, after `login`.")
    try:
        return get_task(slug)
    except UnknownTask as error:
        fail(str(error))


def task_or_file(given: str) -> "Task":
    """Also an exported own task. Only a command that has a sandbox for its solver may take one."""
    return read_task_file(Path(given))[0] if is_task_file(given) else find_task(given)


def is_task_file(given: str) -> bool:
    return given.lower().endswith(".json")


def read_task_file(path: Path) -> "tuple[Task, Package]":
    from reference.own_tasks.building import build_task
    from reference.own_tasks.definition import slug_for
    from reference.own_tasks.files import MAX_FILE_BYTES, read_file
    from reference.refusal import Refusal

    try:
        with path.open("rb") as file:
            package = read_file(file.read(MAX_FILE_BYTES + 1))
        return build_task(slug_for(package.definition), package.definition), package
    except OSError as error:
        fail(f"Cannot read {path}: {error.strerror or error}.")
    except Refusal as refusal:
        fail(f"{path}: {refusal.text}")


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
