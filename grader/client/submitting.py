"""Hands an upload in, or has it tried, and waits for its report."""

import json
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import TypeVar

from grader.client.answers import Assignment, Practice, Submission
from grader.client.api import Api
from grader.client.errors import ClientError, NoAnswer
from grader.client.files import upload_of
from grader.client.finding import find_assignment
from grader.client.terminal import progress
from worker.intake.rejection import Rejection

Job = TypeVar("Job", Submission, Practice)
Tell = Callable[[str], None]

FIRST_PAUSE, LONGEST_PAUSE = 0.1, 3.0
WAITING = "Waiting for a worker"


def submit(
    api: Api,
    slug: str,
    paths: Sequence[Path],
    *,
    course: int | None,
    assignment_id: int | None = None,
    wait: bool,
    as_json: bool,
    show: Callable[[Submission, Assignment], None],
    waiting: Callable[[], AbstractContextManager[Tell]] = lambda: nullcontext(progress),
) -> None:
    assignment = find_assignment(api, slug, course, assignment_id)
    doubt = "The upload may have been stored: look on the site before you send it again."
    with _adding(doubt, NoAnswer):
        submission = _send(api, Submission, "submissions/", assignment, paths)
    progress(f"Stored as {api.url}/{submission.path}")
    stored = "Your upload is stored, and its report will be on the site."
    if wait:
        with _adding(stored), waiting() as tell:
            submission = _finished(api, submission, tell)
    if as_json:
        print(json.dumps(submission.whole, indent=2))
    run, grade = submission.current_run, submission.grade
    if run.state == "failed":
        raise ClientError(f"The grader failed, and no attempt was counted. {run.fault}")
    if as_json or not wait:
        return
    if run.report is None:
        raise ClientError("The server sent no report. Look for it on the site.")
    with _adding(stored):
        show(submission, assignment)
    overridden = submission.gradebook and submission.gradebook.overridden
    if grade.late_days and grade.score is not None and not overridden:
        print(
            f"\nDays late: {grade.late_days}. Penalty: {grade.penalty:g}%. "
            f"Score after it: {grade.score:.4g}."
        )


def practise(
    api: Api, slug: str, paths: Sequence[Path], course: int | None, assignment_id: int | None = None
) -> Practice:
    """A finished practice run, which has a report."""
    assignment = find_assignment(api, slug, course, assignment_id)
    practice = _finished(api, _send(api, Practice, "practice/", assignment, paths), progress)
    if practice.report is None:
        raise ClientError(f"The run has no report. {practice.fault}".rstrip())
    return practice


def _send(api: Api, job: type[Job], to: str, assignment: Assignment, paths: Sequence[Path]) -> Job:
    try:
        upload = upload_of(paths)
    except Rejection as rejection:
        raise ClientError(str(rejection)) from None
    files = {"file": (upload.name, upload.content)}
    return api.post(job, to, data={"assignment": assignment.id}, files=files)


def _finished(api: Api, job: Job, tell: Tell) -> Job:
    """Poll until the run ends, calling `tell` whenever its state changes."""
    pause, told = FIRST_PAUSE, ""
    while job.status not in ("done", "failed"):
        if job.status != told:
            tell("Grading" if job.status == "running" else WAITING)
            told = job.status
        time.sleep(pause)
        pause = min(1.3 * pause, LONGEST_PAUSE)
        job = api.get(type(job), job.path)
    return job


@contextmanager
def _adding(note: str, to: type[ClientError] = ClientError) -> Iterator[None]:
    try:
        yield
    except to as error:
        raise ClientError(f"{error} {note}") from None
