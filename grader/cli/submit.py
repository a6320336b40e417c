"""`optgrade submit`"""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from grader.cli.arguments import TaskSlug, find_task, read_upload
from grader.cli.terminal import fail, printable, progress


def submit(
    slug: TaskSlug,
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", readable=False, help="Files, a folder or a zip."),
    ],
    course: Annotated[
        int | None, typer.Option(metavar="ID", help="Where several courses have the task.")
    ] = None,
    wait: Annotated[bool, typer.Option(help="Wait for the report.")] = True,
    as_json: Annotated[bool, typer.Option("--json", help="Print the submission as JSON.")] = False,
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
        submission = submitting.send(api, assignment["id"], read_upload(paths))
        progress(f"Stored as {api.url}/submissions/{submission['id']}/")
        if wait:
            with Console(stderr=True).status("Waiting for a worker") as status:
                submission = submitting.wait(api, submission, status.update)
    except (ClientError, Rejection) as error:
        fail(str(error))
    if as_json:
        typer.echo(json.dumps(submission, indent=2))
    if submission["current_run"]["state"] == "failed":
        fail(submission["current_run"]["fault"])
    if wait and not as_json:
        _print(submission, assignment["title"])


def _print(submission: dict[str, Any], title: str) -> None:
    from grader.cli.report_text import print_report
    from worker.report import Report

    report = Report.model_validate(submission["current_run"]["report"])
    print_report(report, title, reveal=False)
    if (grade := submission["grade"])["late_days"]:
        late = "\nDays late: {late_days}. Penalty: {penalty:g}%. Score after it: {score:g}."
        typer.echo("\n".join(map(printable, late.format(**grade).split("\n"))))
