"""`optgrade submit`"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.arguments import AsJson, AssignmentId, CourseId, Paths, TaskSlug, find_task
from grader.cli.terminal import failing_plainly, progress
from grader.client.errors import OtherVersion

if TYPE_CHECKING:
    from grader.client.answers import Assignment, Submission


def submit(
    slug: TaskSlug,
    paths: Paths,
    course: CourseId = None,
    wait: Annotated[bool, typer.Option(help="Wait for the report.")] = True,
    as_json: AsJson = False,
    assignment: AssignmentId = None,
) -> None:
    """Hand a solution in to the server that you logged in to, and print its report."""
    from grader.client import credentials, submitting
    from grader.client.api import Api
    from reference.task import AUTHORED_PREFIXES

    if not slug.startswith(AUTHORED_PREFIXES):
        find_task(slug)
    with failing_plainly():
        api = Api(*credentials.load())
        show = partial(_print, api.url)
        submitting.submit(
            api,
            slug,
            paths,
            course=course,
            assignment_id=assignment,
            wait=wait,
            as_json=as_json,
            show=show,
            waiting=_spinner,
        )


@contextmanager
def _spinner() -> Iterator[Callable[[str], None]]:
    from rich.console import Console

    from grader.client.submitting import WAITING

    console = Console(stderr=True)
    with console.status(WAITING) as spinner:
        yield spinner.update if console.is_terminal else progress


def _print(url: str, submission: "Submission", assignment: "Assignment") -> None:
    from worker.report import Report
    from worker.showing.text import print_report

    try:
        report = Report.model_validate(submission.current_run.report)
    except ValueError:
        raise OtherVersion(url) from None
    entry = submission.gradebook
    note = f"{entry.message}\n{entry.override_comment}" if entry else ""
    print_report(report, assignment.title, reveal=False, note=note)
