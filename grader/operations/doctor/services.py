"""The database, the broker, the workers and the queue."""

import os
import socket
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import redis
from django.db import Error as DatabaseError
from django.db import connection

from assignments.grading.broker import FAULTS, broker_client
from assignments.grading.obstacles import WorkerState, worker_states
from assignments.lti.marks.figures import backlog
from assignments.lti.models import LtiPlatform
from grader.operations import figures, schema
from grader.operations.backup.tables import applied_migrations, unknown_migrations
from grader.operations.doctor.results import Result, Status, failed, ok, skipped, warning
from worker.sandbox.obstacles import PASSING, Cause

LONG_WAIT_SECONDS = 300
# Several of the longest pauses between two tries.
LONG_OWED_SECONDS = 1800
CONNECT_SECONDS = 5
_ADVICE = {
    Cause.STARTING: "Wait a few seconds.",
    Cause.BUILDING: "Wait: the first build takes a few minutes.",
    Cause.BUILD_FAILED: "Mend what the build's last lines name. The worker keeps trying.",
    Cause.ENGINE_DOWN: "Start Docker on the worker's host. Grading then resumes by itself.",
}


def check_services() -> Iterator[Result]:
    yield _broker()
    name = connection.settings_dict["NAME"]
    if _no_database_yet():
        yield skipped("database", f"{name} is not there yet. `optgrade serve` creates it.")
        return
    if connection.vendor == "postgresql":
        connection.settings_dict["OPTIONS"].setdefault("connect_timeout", CONNECT_SECONDS)
    try:
        migrations = _migrations()
        yield ok("database", f"{connection.display_name}, {name}.")
        yield migrations
        if migrations.status is Status.OK:
            yield from _grading()
            if LtiPlatform.objects.filter(enabled=True).exists():
                yield _platforms()
    except DatabaseError as error:
        yield failed(
            "database",
            f"{name}: {error}",
            "Start the database and check DATABASE_URL. If it is damaged, restore a backup.",
        )


def workers_here_use_docker() -> bool:
    """Theirs is the sandbox to examine, though a choice made now might fall on the jail."""
    try:
        workers = [] if _no_database_yet() else worker_states()
    except DatabaseError:
        return False
    here = f"@{socket.gethostname()}"
    return any(each.name.endswith(here) and each.wanted_sandbox == "docker" for each in workers)


def _no_database_yet() -> bool:
    """SQLite would create the file on being asked anything."""
    return connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists()


def _migrations() -> Result:
    name = "migrations"
    if unknown := unknown_migrations(applied_migrations()):
        return failed(name, f"A newer optgrade applied {unknown[0]}.", "Upgrade optgrade here.")
    if due := schema.due_migrations():
        return failed(name, f"Not applied: {due}.", f"Run `{schema.MIGRATE}`.")
    return ok(name, "All are applied.")


def _embedded() -> bool:
    return not os.environ.get("REDIS_URL")


def _broker() -> Result:
    name = "broker"
    if _embedded():
        return skipped(name, "REDIS_URL is not set, so `optgrade serve` runs a private one.")
    try:
        with broker_client() as client:
            client.ping()
            policy = _eviction_policy(client)
    except FAULTS as error:
        return failed(name, str(error), "Start Redis and check REDIS_URL. Uploads wait meanwhile.")
    advice = "Set `maxmemory-policy noeviction` in Redis, or it may drop queued messages."
    if policy is None:
        return warning(name, "It answers, but does not tell its eviction policy.", advice)
    if policy != "noeviction":
        return failed(name, f"Its eviction policy is {policy}.", advice)
    return ok(name, "It answers, and evicts nothing.")


def _eviction_policy(client: Any) -> str | None:
    try:
        # Hosted services often forbid CONFIG GET, and seldom INFO.
        return client.info("memory").get("maxmemory_policy")
    except redis.ResponseError:
        return None


def _grading() -> Iterator[Result]:
    queues = figures.queues()
    waiting = sum(queue.waiting for queue in queues.values())
    yield _workers(needed=any(queue.waiting or queue.running for queue in queues.values()))
    oldest = queues[figures.UPLOADS].oldest_wait
    detail = f"Waiting runs: {waiting}. The longest wait of an upload is {oldest:.0f} s."
    if oldest > LONG_WAIT_SECONDS:
        yield failed("queue", detail, "Check that the sweeper and workers run, or add workers.")
    else:
        yield ok("queue", detail)
    if ungraded := figures.ungraded_submissions():
        yield warning(
            "faults",
            f"Submissions that a fault has left without a grade: {ungraded}.",
            "Find the cause in the workers' logs, then regrade them from the course's dashboard.",
        )
    else:
        yield ok("faults", "No fault has left a submission without a grade.")


def _platforms() -> Result:
    marks = backlog()
    detail = f"Marks owed to platforms: {marks.owed}. Refused: {marks.refused}."
    if marks.refused or marks.oldest_seconds > LONG_OWED_SECONDS:
        return warning("lti", detail, "The course's Platform tab and the workers' logs say why.")
    return ok("lti", detail)


def _workers(needed: bool) -> Result:
    name, workers = "workers", worker_states()
    if not workers and _embedded() and not needed:
        return skipped(name, "None runs and nothing waits. `optgrade serve` starts one.")
    if not workers:
        command = "serve" if _embedded() else "worker"
        return failed(name, "None is alive.", f"Start one with `optgrade {command}`.")
    able = [worker for worker in workers if worker.can_grade]
    if len(able) < len(workers):
        return _unable(workers, others_grade=bool(able))
    slots, sandboxes = sum(each.slots for each in able), sorted({each.sandbox for each in able})
    return ok(name, f"{len(able)} alive, grading {slots} at once in: {', '.join(sandboxes)}.")


def _unable(workers: list[WorkerState], others_grade: bool) -> Result:
    unable = {worker: worker.obstacle for worker in workers if worker.obstacle}
    said = [
        f"{worker.name} cannot grade ({obstacle.cause}). {obstacle.detail or worker.summary}"
        for worker, obstacle in unable.items()
    ]
    advice = dict.fromkeys(
        each.advice or _ADVICE.get(each.cause, "Run `optgrade doctor` on the worker's host.")
        for each in unable.values()
    )
    passes = others_grade and all(each.cause in PASSING for each in unable.values())
    return (warning if passes else failed)("workers", " ".join(said), " ".join(advice))
