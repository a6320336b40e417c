"""What a Celery worker runs."""

import logging
from functools import cache
from typing import Any, Literal

from celery import shared_task
from celery.signals import worker_ready, worker_shutdown
from django.conf import settings
from django.db import connection

from assignments.grading import queue, runs
from assignments.grading.presence import Heartbeat
from assignments.models import GradingRun
from assignments.publishing.versions import task_of
from worker.grading import grade
from worker.intake import Upload
from worker.report import Report
from worker.sandbox import Sandbox, SandboxError, choose_sandbox

logger = logging.getLogger(__name__)


@shared_task(name=queue.GRADE_TASK)
def grade_run(run_id: int) -> None:
    if run := runs.claim(run_id):
        _grade(run)


@shared_task(name=queue.BACKGROUND_TASK)
def grade_in_background(run_id: int) -> None:
    # The broker only takes turns between queues. The database knows who is really waiting.
    while upload := runs.claim_oldest_upload():
        _grade(upload)
    grade_run(run_id)


@shared_task(name=queue.BATCH_TASK)
def spread_batch(first_run_id: int, last_run_id: int) -> None:
    queue.announce_waiting(GradingRun.objects.filter(pk__range=(first_run_id, last_run_id)))


def _grade(run: GradingRun) -> None:
    try:
        runs.finish(run, _report(run))
    except Exception as error:
        # Whatever the student's code does ends in a report, so any exception is our fault.
        logger.exception("%s failed", run)
        runs.fail(run, f"{type(error).__name__}: {error}")


@worker_ready.connect
def resume_unfinished(**_: object) -> None:
    queue.announce_unfinished()
    # This is the pool's parent: children forked later must not share its connection.
    connection.close()


@worker_ready.connect
def start_heartbeat(sender: Any, **_: object) -> None:
    """`sender` is the consumer of a worker that has just come up."""
    if sender is None:
        return
    try:
        # Not the cached one, which children forked later would inherit.
        sandbox = _sandbox.__wrapped__(settings.OPTGRADE_SANDBOX).name
    except SandboxError as error:
        logger.error("This worker has no sandbox: %s", error)
        sandbox = ""
    heartbeat = Heartbeat(sender.hostname, sandbox, sender.controller.concurrency)
    heartbeat.start()
    worker_shutdown.connect(lambda **_: heartbeat.stop(), weak=False)


def _report(run: GradingRun) -> Report:
    submission = run.submission
    return grade(
        task_of(submission.assignment, run.version),
        Upload(submission.file_name, bytes(submission.content)),
        seed=run.seed,
        sandbox=_sandbox(settings.OPTGRADE_SANDBOX),
    )


@cache
def _sandbox(preference: Literal["auto", "docker", "local"]) -> Sandbox:
    return choose_sandbox(preference, logger.info)
