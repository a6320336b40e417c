"""What a Celery worker runs."""

import logging
import time
from collections.abc import Callable
from typing import Any

from celery import shared_task
from celery.signals import worker_ready, worker_shutdown
from django.db import InterfaceError, OperationalError, connection

from assignments.grading import leases, queue, readiness, runs
from assignments.grading.housekeeping import Housekeeping
from assignments.grading.models import PracticeRun, QueuedRun, Run
from assignments.logs import about_submission
from assignments.publishing.versions import task_of
from worker.grading import grade
from worker.intake import Upload
from worker.report import Report
from worker.sandbox import SandboxUnavailable, choose_sandbox

logger = logging.getLogger(__name__)

# Past the longest grading that an assignment's limits allow. It frees a slot that has hung.
JOB_SECONDS = 1800
# A finished report is worth keeping through a restart of the database.
STORE_PAUSES = (1, 2, 3, 4)


@shared_task(name=queue.GRADE_TASK, time_limit=JOB_SECONDS)
def grade_next(ask_for_next: bool = True) -> None:
    """One run for each message, so that a worker which is asked to stop can."""
    run = runs.claim_next()
    if run and grade_claimed(run) and ask_for_next and runs.any_due():
        queue.announce()


def grade_claimed(run: Run) -> bool:
    """False if this worker cannot grade at all for now."""

    def work() -> None:
        _store(run, report := _report(run))
        logger.info("%s scored %s in %.2f s", run, report.score, report.seconds)

    with about_submission(run.submission_id):
        return attempt(run, work)


def attempt(run: QueuedRun, work: Callable[[], None]) -> bool:
    """Do a claimed run's work under its lease. False if this worker has no sandbox for now."""
    with leases.renewed(run):
        try:
            work()
        except SandboxUnavailable as error:
            logger.warning("%s waits for a sandbox: %s", run, error)
            readiness.raise_doubt()
            runs.put_back(run)
            return False
        except Exception as error:
            # Whatever the uploaded code does ends in a report, so any exception is our fault.
            logger.exception("%s met a fault", run)
            runs.retry(run, f"{type(error).__name__}: {error}")
    return True


@worker_ready.connect
def start_housekeeping(sender: Any, **_: object) -> None:
    """`sender` is the consumer of a worker that has just come up."""
    housekeeping = Housekeeping(sender.hostname, sender.controller.concurrency, choose_sandbox)
    housekeeping.start()
    worker_shutdown.connect(lambda **_: housekeeping.stop(), weak=False)


def _store(run: Run, report: Report) -> bool:
    for pause in STORE_PAUSES:
        try:
            return runs.finish(run, report)
        except (OperationalError, InterfaceError):
            connection.close()
            time.sleep(pause)
    return runs.finish(run, report)


def _report(run: Run) -> Report:
    work = run if isinstance(run, PracticeRun) else run.submission
    return grade(
        task_of(work.assignment, run.version, work.variant),
        Upload(work.file_name, bytes(work.content)),
        seed=run.seed,
        sandbox=readiness.sandbox_for(readiness.preference()),
    )
