"""What a Celery worker runs."""

import logging
from functools import cache
from typing import Literal

from celery import shared_task
from celery.signals import worker_ready
from django.conf import settings
from django.db import connection

from assignments.grading import queue, runs
from assignments.models import GradingRun
from assignments.publishing.versions import task_of
from worker.grading import grade
from worker.intake import Upload
from worker.report import Report
from worker.sandbox import Sandbox, choose_sandbox

logger = logging.getLogger(__name__)


@shared_task(name=queue.GRADE_TASK)
def grade_run(run_id: int) -> None:
    run = runs.claim(run_id)
    if run is None:
        return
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
