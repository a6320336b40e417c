"""`optgrade submit`"""

import json
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.arguments import AsJson, Paths, TaskSlug, find_task, read_upload
from grader.cli.terminal import fail, progress

if TYPE_CHECKING:
    from grader.client.answers import Submission


def submit(
    slug: TaskSlug,
    paths: Paths,
    course: Annotated[
        int | None, typer.Option(metavar="ID", help="Where several courses have the task.")
    ] = None,
    wait: Annotated[bool, typer.Option(help="Wait for the report.")] = True,
    as_json: AsJson = False,
) -> None:
    """Hand a solution in to the server that you logged in to, and print its report."""
    from rich.console import Console

    from grader.client import credentials, submitting
    from grader.client.api import Api, ClientError
    from worker.intake import Rejection

    find_task(slug)
    try:
        stored = credentials.load()
        api = Api(stored.url, stored.token)
        assignment = submitting.find_assignment(api, slug, course)
        submission = submitting.send(api, assignment.id, read_upload(paths))
        progress(f"Stored as {api.url}/submissions/{submission.id}/")
        if wait:
            console = Console(stderr=True)
            with console.status("Waiting for a worker") as spinner:
                tell = spinner.update if console.is_terminal else progress
                submission = submitting.wait(api, submission, tell)
    except (ClientError, Rejection) as error:
        fail(str(error))
    if as_json:
        typer.echo(json.dumps(submission.whole, indent=2))
    if submission.current_run.state == "failed":
        fail(f"The grader failed, and no attempt was counted. {submission.current_run.fault}")
    if wait and not as_json:
        _print(submission, assignment.title)


def _print(submission: "Submission", title: str) -> None:
    from grader.cli.report_text import print_report

    report, grade = submission.current_run.report, submission.grade
    if report is None:
        fail("The server sent no report. Look for it on the site.")
    print_report(report, title, reveal=False)
    if grade.late_days and grade.score is not None:
        typer.echo(
            f"\nDays late: {grade.late_days}. Penalty: {grade.penalty:g}%. "
            f"Score after it: {grade.score:.4g}."
        )
