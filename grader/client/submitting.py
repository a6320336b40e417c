"""Hands an upload in and waits for its report."""

import time
from collections.abc import Callable

from grader.client.answers import Assignment, Course, Page, Submission
from grader.client.api import Api, ClientError, NoAnswer
from worker.intake import Upload

FIRST_PAUSE, LONGEST_PAUSE = 0.1, 3.0


def find_assignment(api: Api, slug: str, course: int | None) -> Assignment:
    query = {"task": slug} | ({} if course is None else {"course": str(course)})
    found = api.get(Page[Assignment], "assignments/", retry=False, **query).results
    if not found and course is not None:
        raise ClientError(f"You have no course {course} with the assignment {slug}.")
    if not found:
        raise ClientError(f"None of your courses has the assignment {slug}.")
    if len(found) > 1:
        courses = (api.get(Course, f"courses/{each.course}/") for each in found)
        choices = ", ".join(f"{each.id} for {each.title}" for each in courses)
        raise ClientError(f"Several of your courses have {slug}. Give --course: {choices}.")
    return found[0]


def send(api: Api, assignment: int, upload: Upload) -> Submission:
    try:
        return api.post(
            Submission,
            "submissions/",
            data={"assignment": assignment},
            files={"file": (upload.name, upload.content)},
        )
    except NoAnswer as error:
        raise ClientError(
            f"{error} The upload may have been stored: look on the site before you send it again."
        ) from None


def wait(api: Api, submission: Submission, tell: Callable[[str], None]) -> Submission:
    """Poll until the run ends, calling `tell` whenever its state changes."""
    pause, told = FIRST_PAUSE, ""
    while (state := submission.current_run.state) not in ("done", "failed"):
        if state != told:
            tell("Grading" if state == "running" else "Waiting for a worker")
            told = state
        time.sleep(pause)
        pause = min(1.3 * pause, LONGEST_PAUSE)
        try:
            submission = api.get(Submission, f"submissions/{submission.id}/")
        except ClientError as error:
            raise ClientError(
                f"{error} Your upload is stored, and its report will be on the site."
            ) from None
    return submission
