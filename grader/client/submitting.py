"""Hands an upload in and waits for its report."""

import time
import uuid
from collections.abc import Callable
from typing import Any

from grader.client.api import Api, ClientError
from worker.intake import Upload

Json = dict[str, Any]
FIRST_PAUSE, LONGEST_PAUSE = 0.1, 3.0


def find_assignment(api: Api, slug: str, course: int | None) -> Json:
    query = {"task": slug} | ({} if course is None else {"course": str(course)})
    found: list[Json] = api.call("GET", "assignments/", params=query, retry=True)["results"]
    if not found:
        raise ClientError(f"None of your courses has the assignment {slug}.")
    if len(found) > 1:
        courses = (api.call("GET", f"courses/{each['course']}/") for each in found)
        choices = ", ".join(f"{each['id']} for {each['title']}" for each in courses)
        raise ClientError(f"Several of your courses have {slug}. Give --course: {choices}.")
    return found[0]


def send(api: Api, assignment: int, upload: Upload) -> Json:
    submission: Json = api.call(
        "POST",
        "submissions/",
        data={"assignment": assignment},
        files={"file": (upload.name, upload.content)},
        headers={"Idempotency-Key": str(uuid.uuid4())},
    )
    return submission


def wait(api: Api, submission: Json, tell: Callable[[str], None]) -> Json:
    pause = FIRST_PAUSE
    while (state := submission["current_run"]["state"]) not in ("done", "failed"):
        tell("Grading" if state == "running" else "Waiting for a worker")
        time.sleep(pause)
        pause = min(1.3 * pause, LONGEST_PAUSE)
        submission = api.call("GET", f"submissions/{submission['id']}/", retry=True)
    return submission
