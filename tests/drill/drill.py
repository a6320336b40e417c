"""Sends submissions while every part fails in turn, and compares the results with a calm run's."""

import json
import shutil
import tempfile
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from itertools import cycle, islice, product
from pathlib import Path

import docker
import httpx
import psycopg

from tests.drill.parts import Database, Engine, Site
from tests.graded import example
from tests.processes import Broker, until
from worker.sandbox.docker.image import Image

SLUG = "golden-section"
HONEST = example(SLUG, "honest_textbook")
# The first is slow, so that a fault finds it in the middle of a case.
FILES = (
    f"{HONEST}\nimport time\nquick = golden_section\n"
    "def golden_section(*given):\n    time.sleep(0.08)\n    return quick(*given)\n",
    example(SLUG, "wrong_both_points"),
    example(SLUG, "impostor_dichotomy"),
    "def golden_section(f, a, b, eps):\n    return f(a) / 0\n",
)
SET_UP = """
import json
from assignments.accounts.tokens import issue_token
from assignments.courses.actions import create_course, enrol
from assignments.models import User
from assignments.publishing.actions import publish_task
owner = User.objects.create_superuser("instructor@example.com")
course = create_course(owner, "Sample course")
assignment = publish_task(owner, course, "golden-section")
people = [enrol(owner, course, f"student{n}@example.com").user for n in range(%d)]
print(json.dumps([assignment.pk, [issue_token(person)[1] for person in people]]))
"""
RUNNING = "SELECT id, claims FROM assignments_gradingrun WHERE state = 'running'"
UNFINISHED = "SELECT id FROM assignments_gradingrun WHERE state IN ('waiting', 'running')"
RESULTS = """
    SELECT s.id, r.state, r.report_json, r.claims,
           (SELECT count(*) FROM assignments_gradingrun WHERE submission_id = s.id)
    FROM assignments_submission s JOIN assignments_gradingrun r ON r.id = s.current_run_id
"""
OUTAGE_SECONDS = 3


@dataclass
class Outcome:
    accepted: int = 0
    resent: int = 0
    regraded_after_a_fault: int = 0
    faults: list = field(default_factory=list)
    rescue_seconds: list = field(default_factory=list)
    """From each kill of the workers until the jobs that they held were running again."""
    problems: list = field(default_factory=list)


def run_drill(submissions, rounds, students, tell=print):
    """The logs stay behind only if something went wrong."""
    folder = Path(tempfile.mkdtemp(prefix="optgrade-drill-", dir="/tmp"))
    folder.chmod(0o755)
    tell(f"Logs: {folder}")
    with ExitStack() as cleanup:
        outcome = _Drill(folder, cleanup, students, tell).run(submissions, rounds)
    if not outcome.problems:
        shutil.rmtree(folder)
    return outcome


class _Drill:
    def __init__(self, folder, cleanup, students, tell):
        self.tell, self.outcome, self.sent = tell, Outcome(), {}
        self.database_back = 0.0
        self.engine, self.database, self.broker = Engine(folder), Database(folder), Broker(folder)
        cleanup.callback(self.engine.stop)
        self.engine.start()
        self.engine.copy_image(Image.from_environment().tag)
        self.engine.try_a_container()
        for part in (self.database, self.broker):
            part.start()
            cleanup.callback(part.stop)
        self.site = Site(folder, self.engine, self.database, self.broker)
        self.site.manage("migrate", "--verbosity=0")
        made = self.site.manage("shell", "--verbosity=0", "--command", SET_UP % students)
        self.assignment, tokens = json.loads(made.splitlines()[-1])
        self.work = list(product(tokens, FILES))
        for process in self.site.processes:
            cleanup.callback(process.start().kill)
        until(lambda: httpx.get(f"{self.site.url}/api/v1/me/"), "the web process")

    def run(self, submissions, rounds):
        self.send(self.work)
        calm = {self.sent[pk]: report for pk, _, report, *_ in self.settled()}
        in_calm = set(self.sent)
        faults = rounds * [
            self.kill_workers,
            self.flush_broker,
            self.restart_broker,
            self.restart_database,
            self.remove_containers,
            self.restart_engine,
        ]
        uploads = list(islice(cycle(self.work), submissions))
        for number, fault in enumerate(faults):
            batch = uploads[
                len(uploads) * number // len(faults) : len(uploads) * (number + 1) // len(faults)
            ]
            self.strike(fault, batch)
        self.compare(calm, in_calm)
        return self.outcome

    def strike(self, fault, batch):
        half = len(batch) // 2
        self.send(batch[:half])
        until(lambda: self.database.rows(RUNNING) and self.engine.containers(), "a running job")
        self.tell(f"{fault.__name__} with {len(self.sent)} uploads stored")
        with ThreadPoolExecutor(1) as pool:
            sending = pool.submit(self.send, batch[half:], OUTAGE_SECONDS / len(batch))
            fault()
            sending.result()
        self.outcome.faults.append(fault.__name__)
        self.settled()

    def send(self, uploads, pause=0.0):
        for token, source in uploads:
            headers = {"Authorization": f"Bearer {token}", "Idempotency-Key": str(uuid.uuid4())}
            stored = until(lambda h=headers, s=source: self.post(h, s), "an upload to be accepted")
            self.sent[stored] = (token, source)
            time.sleep(pause)

    def post(self, headers, source):
        fields = {"assignment": self.assignment, "source": source}
        response = httpx.post(
            f"{self.site.url}/api/v1/submissions/", json=fields, headers=headers, timeout=30
        )
        if response.status_code == 201:
            return response.json()["id"]
        self.outcome.resent += 1
        with suppress(psycopg.OperationalError):
            self.database.rows("SELECT 1")
            if time.monotonic() > self.database_back + 1:
                self.outcome.problems.append(
                    f"refused with the database up: {response.status_code}"
                )
        time.sleep(0.5)
        return None

    def kill_workers(self):
        for worker in self.site.workers:
            worker.kill()
        killed, held = time.monotonic(), dict(self.database.rows(RUNNING))
        for worker in self.site.workers:
            worker.start()
        claims = "SELECT id, claims FROM assignments_gradingrun"
        if held:
            until(
                lambda: all(n > held.get(pk, -1) for pk, n in self.database.rows(claims)),
                "the killed workers' jobs to run again",
            )
            self.outcome.rescue_seconds.append(round(time.monotonic() - killed, 1))

    def flush_broker(self):
        self.broker.flush()

    def restart_broker(self):
        self.outage(self.broker)

    def restart_database(self):
        self.database_back = float("inf")
        self.outage(self.database)
        self.database_back = time.monotonic()

    def restart_engine(self):
        self.outage(self.engine)

    def remove_containers(self):
        for container in self.engine.containers():
            with suppress(docker.errors.APIError):
                self.engine.api.remove_container(container, force=True)

    def outage(self, part):
        part.stop()
        time.sleep(OUTAGE_SECONDS)
        part.start()

    def settled(self):
        until(lambda: not self.database.rows(UNFINISHED), "the queue to empty", seconds=600)
        return self.database.rows(RESULTS)

    def compare(self, calm, in_calm):
        results, problems = self.settled(), self.outcome.problems
        self.outcome.accepted = len(self.sent) - len(in_calm)
        self.outcome.regraded_after_a_fault = sum(claims > 1 for *_, claims, _ in results)
        if {pk for pk, *_ in results} != set(self.sent):
            problems.append("the stored submissions are not the accepted ones")
        for pk, state, report, _, runs in results:
            if (state, runs) != ("done", 1):
                problems.append(f"submission {pk} is {state} with {runs} runs")
            elif pk in self.sent and _timeless(report) != _timeless(calm[self.sent[pk]]):
                problems.append(f"submission {pk} differs from the calm run: {report[:600]}")
        until(self.only_spares_are_left, "the sweep", seconds=90)
        for worker in self.site.workers:
            worker.stop()
        if left := self.engine.containers(all=True):
            problems.append(f"the stopped workers left containers: {left}")

    def only_spares_are_left(self):
        """One for each worker. A killed worker's has ended, since its wire closed."""
        states = [each["State"] for each in self.engine.api.containers(all=True)]
        return states == ["running"] * len(self.site.workers)


def _timeless(report):
    return json.loads(report) | {"seconds": 0}
