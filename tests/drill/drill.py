"""Sends work while every part fails in turn, and compares the results with a calm run's."""

import json
import shutil
import tempfile
import time
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import docker
import httpx
import psycopg

from tests.drill import audit, load
from tests.drill.load import LAB, PRACTICE, TASK
from tests.drill.parts import Database, Engine, Site
from tests.lms import INSTRUCTOR, LEARNER, SILENCE, Lms
from tests.processes import Broker, until
from worker.sandbox.docker.image import Image

RUNS = """(
    SELECT 'grading' || id AS run, state, claims FROM assignments_gradingrun UNION ALL
    SELECT 'practice' || id, state, claims FROM assignments_practicerun
) AS runs"""
CLAIMS = f"SELECT run, claims FROM {RUNS}"
RUNNING = f"{CLAIMS} WHERE state = 'running'"
UNFINISHED = f"{CLAIMS} WHERE state IN ('waiting', 'running')"
OWED = """
    SELECT id FROM assignments_ltihint UNION ALL
    SELECT id FROM assignments_ltimark WHERE state = 'owed'
"""
OUTAGE_SECONDS = 3


@dataclass
class Outcome:
    accepted: dict = field(default_factory=dict)
    """By kind, after the calm run."""
    resent: int = 0
    regraded_after_a_fault: int = 0
    marks_changed: int = 0
    """Cells of the platform's gradebook that had to end otherwise than after the calm run."""
    marks_dropped: int = 0
    """Requests with a mark that the platform hung up on."""
    faults: list = field(default_factory=list)
    rescue_seconds: list = field(default_factory=list)
    """From each kill of the workers until the jobs that they held were running again."""
    seconds: dict = field(default_factory=dict)
    problems: list = field(default_factory=list)


def run_drill(pieces, rounds, students, tell=print):
    """The logs stay behind only if something went wrong."""
    folder = Path(tempfile.mkdtemp(prefix="optgrade-drill-", dir="/tmp"))
    folder.chmod(0o755)
    tell(f"Logs: {folder}")
    with ExitStack() as cleanup:
        outcome = _Drill(folder, cleanup, students, tell).run(pieces, rounds)
    if not outcome.problems:
        shutil.rmtree(folder)
    return outcome


class _Drill:
    def __init__(self, folder, cleanup, students, tell):
        self.tell, self.outcome, self.sent = tell, Outcome(), {}
        self.database_back, self.lap_began = 0.0, time.monotonic()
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
        self.http = cleanup.enter_context(httpx.Client(base_url=self.site.url, timeout=30))
        self.lms = cleanup.enter_context(Lms(cache(lambda: self.http.get("/lti/keys/").json())))
        cleanup.callback(self.site.web.start().kill)
        until(lambda: self.http.get("/healthz"), "the web process")
        self.course = self.set_up_course(students)
        for process in (self.site.sweeper, *self.site.workers):
            cleanup.callback(process.start().kill)
        self.lap("set-up")

    def set_up_course(self, students):
        self.lms.members = [
            {"user_id": f"student{n}", "roles": [LEARNER], "email": f"student{n}@example.com"}
            for n in range(students)
        ]
        for column in audit.COLUMNS.values():
            self.lms.column(column)
        given = self.lms.registration(), self.lms.claims("", "teacher", [INSTRUCTOR])
        made = self.site.run("tests.drill.course", *map(json.dumps, (*given, load.LAB_POINTS)))
        course = json.loads(made)
        assert len(course["tokens"]) == students, "the platform's roster was not read"
        return course

    def run(self, pieces, rounds):
        students, outcome = list(self.course["tokens"]), self.outcome
        self.send(load.each_once(students))
        stored = self.settled()
        calm = {piece.twin: stored[key] for key, piece in self.sent.items()}
        outcome.problems += audit.calm_problems(calm)
        if outcome.problems:
            return outcome
        in_calm, calm_marks = Counter(kind for kind, _ in self.sent), self.check_marks(stored)
        self.lap("calm")
        # The first two may leave the platform's course leased for a minute, which the rest fill.
        faults = rounds * [
            self.kill_workers,
            self.restart_database,
            self.flush_broker_and_drop_a_mark,
            self.restart_broker,
            self.remove_containers,
            self.restart_engine,
        ]
        for fault, batch in zip(faults, load.batches(students, pieces, len(faults)), strict=True):
            self.strike(fault, batch)
        self.lap("faults")
        outcome.accepted = dict(Counter(kind for kind, _ in self.sent) - in_calm)
        outcome.regraded_after_a_fault = sum(n > 1 for _, n in self.database.rows(CLAIMS))
        outcome.problems += audit.run_problems(stored := self.settled(), self.sent, calm)
        outcome.problems += audit.lab_problems(self.lab_upload, self.sent, stored)
        outcome.marks_changed = len(self.check_marks(stored).items() - calm_marks.items())
        self.check_containers()
        self.lap("audit")
        return outcome

    def lap(self, name):
        began, self.lap_began = self.lap_began, time.monotonic()
        self.outcome.seconds[name] = round(self.lap_began - began)

    def strike(self, fault, batch):
        lasting, rest = batch[:2], batch[2:]
        half = len(rest) // 2
        self.send(lasting + rest[:half])
        until(lambda: self.database.rows(RUNNING) and self.engine.containers(), "a running job")
        self.tell(f"{fault.__name__} with {len(self.sent)} pieces stored")
        with ThreadPoolExecutor(1) as pool:
            sending = pool.submit(self.send, rest[half:], OUTAGE_SECONDS / len(rest))
            fault()
            sending.result()
        self.outcome.faults.append(fault.__name__)
        self.await_queue()

    def send(self, pieces, pause=0.0):
        for piece in pieces:
            key = str(uuid.uuid4())
            stored = until(lambda p=piece, k=key: self.post(p, k), "a piece to be accepted")
            self.sent[piece.kind, stored] = piece
            time.sleep(pause)

    def bearer(self, student):
        return {"Authorization": f"Bearer {self.course['tokens'][student]}"}

    def lab_upload(self, student, pk):
        return self.http.get(f"/api/v1/lab-uploads/{pk}/", headers=self.bearer(student)).json()

    def post(self, piece, key):
        route, fields = {
            TASK: ("submissions", {"assignment": self.course["task"]}),
            PRACTICE: ("practice", {"assignment": self.course["task"]}),
            LAB: (f"labs/{self.course['lab']}/uploads", {}),
        }[piece.kind]
        response = self.http.post(
            f"/api/v1/{route}/",
            json=fields | {"source": piece.text},
            headers=self.bearer(piece.student) | {"Idempotency-Key": key},
        )
        if response.status_code == 201:
            return response.json()["id"]
        self.outcome.resent += 1
        with suppress(psycopg.OperationalError):
            self.database.rows("SELECT 1")
            if time.monotonic() > self.database_back + 1:
                self.outcome.problems.append(
                    f"{piece.kind} refused with the database up: {response.status_code}"
                )
        time.sleep(0.5)
        return None

    def kill_workers(self):
        for worker in self.site.workers:
            worker.kill()
        killed, held = time.monotonic(), dict(self.database.rows(RUNNING))
        for worker in self.site.workers:
            worker.start()
        if held:
            until(
                lambda: all(n > held.get(pk, -1) for pk, n in self.database.rows(CLAIMS)),
                "the killed workers' jobs to run again",
            )
            self.outcome.rescue_seconds.append(round(time.monotonic() - killed, 1))

    def flush_broker_and_drop_a_mark(self):
        """The platform hangs up on the next mark, whenever that comes."""

        def hang_up(request):
            if not request.path.endswith("/scores"):
                return None
            self.lms.interfere = lambda _: None
            self.outcome.marks_dropped += 1
            return SILENCE

        self.lms.interfere = hang_up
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

    def await_queue(self):
        until(lambda: not self.database.rows(UNFINISHED), "the queue to empty", 600, pause=0.25)

    def settled(self):
        self.await_queue()
        return audit.stored_runs(self.database)

    def check_marks(self, stored):
        until(lambda: not self.database.rows(OWED), "the marks to be sent", pause=0.25)
        right = audit.right_marks(self.sent, stored)
        self.outcome.problems += audit.mark_problems(self.lms, right)
        return right

    def check_containers(self):
        until(self.only_spares_are_left, "the sweep", seconds=90)
        for worker in self.site.workers:
            worker.stop()
        if left := self.engine.containers(all=True):
            self.outcome.problems.append(f"the stopped workers left containers: {left}")

    def only_spares_are_left(self):
        """One for each worker. A killed worker's has ended, since its wire closed."""
        states = [each["State"] for each in self.engine.api.containers(all=True)]
        return states == ["running"] * len(self.site.workers)
