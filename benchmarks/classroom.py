"""The embedded stack with one golden-section assignment, and students who use its API."""

import json
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import httpx

from benchmarks.workload import SLUG, solution
from tests.stack import OPTGRADE, environment, running_stack

PATIENCE_SECONDS = 120
ENDED = ("done", "failed")
SET_UP = """
import json
from assignments.accounts.tokens import issue_token
from assignments.courses.actions import create_course, enrol
from assignments.models import User
from assignments.publishing.actions import publish_task
owner = User.objects.create_superuser("sample-instructor@example.com")
course = create_course(owner, "Sample course")
assignment = publish_task(owner, course, {slug!r})
people = [enrol(owner, course, f"student{{n}}@example.com").user for n in range({students})]
print(json.dumps([assignment.pk, [issue_token(person)[1] for person in people]]))
"""


@dataclass(frozen=True)
class Classroom:
    client: httpx.Client
    assignment: int
    tokens: list[str]
    sandbox: str
    launcher: int
    """The id of the process that all of the stack descends from."""

    def upload(self, student: int) -> int:
        """Hand in this student's own variant of the solution; return the submission's id."""
        return self._send("submissions/", student)

    def practise(self, student: int) -> int:
        """Send the same file for a practice run; return the run's id."""
        return self._send("practice/", student)

    def finished_run(self, student: int, submission: int, pause: float) -> dict[str, Any]:
        """Poll until the run has ended. The last answer holds the whole report."""
        answers = self._polls(f"submissions/{submission}/", student, pause)
        runs = (answer["current_run"] for answer in answers)
        return next(run for run in runs if run["state"] in ENDED)

    def finished_practice(self, student: int, run: int, pause: float) -> dict[str, Any]:
        answers = self._polls(f"practice/{run}/", student, pause)
        return next(answer for answer in answers if answer["status"] in ENDED)

    def full_marks(self, run: dict[str, Any]) -> bool:
        return bool(run["report"] and run["score"] == 100 and run["sandbox"] == self.sandbox)

    def _send(self, route: str, student: int) -> int:
        answer = self.client.post(
            route,
            headers=self._headers(student),
            data={"assignment": str(self.assignment)},
            files={"file": ("golden.py", solution(student).encode())},
        )
        return int(answer.raise_for_status().json()["id"])

    def _polls(self, route: str, student: int, pause: float) -> Iterator[dict[str, Any]]:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            yield self.client.get(route, headers=self._headers(student)).raise_for_status().json()
            time.sleep(pause)
        raise TimeoutError(f"{route} was not graded in {PATIENCE_SECONDS} s.")

    def _headers(self, student: int) -> dict[str, str]:
        return {"Authorization": f"Bearer {self.tokens[student]}"}


@contextmanager
def classroom(sandbox: str, students: int) -> Iterator[Classroom]:
    settings = {"OPTGRADE_SANDBOX": sandbox, "OPTGRADE_UPLOADS_PER_MINUTE": "0"}
    with running_stack(env=settings, command="serve") as stack:
        script = SET_UP.format(slug=SLUG, students=students)
        printed = subprocess.check_output(
            [*OPTGRADE, "manage", "shell", "--verbosity=0", "--command", script],
            env=environment(settings | {"OPTGRADE_DATA_DIR": str(stack.data_dir)}),
            text=True,
        )
        assignment, tokens = json.loads(printed.splitlines()[-1])
        with httpx.Client(
            base_url=f"{stack.url}/api/v1/",
            timeout=60,
            trust_env=False,
            # Under gunicorn's 2 s, so that no request meets a connection as it is closed.
            limits=httpx.Limits(keepalive_expiry=1),
        ) as client:
            yield Classroom(client, assignment, tokens, sandbox, stack.process.pid)
