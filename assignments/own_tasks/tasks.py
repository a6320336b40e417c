"""What a Celery worker runs to try an own task."""

import logging

from celery import shared_task
from django.dispatch import receiver

from assignments.grading import leases, readiness, runs
from assignments.grading.sweep import nothing_to_grade
from assignments.grading.tasks import JOB_SECONDS
from assignments.own_tasks import jobs
from assignments.own_tasks.changing import finish
from assignments.own_tasks.models import Tryout
from assignments.publishing.versions import customised
from worker.sandbox import SandboxUnavailable
from worker.tryout.steps import Steps

logger = logging.getLogger(__name__)


@shared_task(name=jobs.TRY_TASK, time_limit=JOB_SECONDS)
def try_next() -> None:
    """One step. It yields to uploads and practice; a sweep calls for it once they are graded."""
    if runs.someone_waits() or not (tryout := jobs.claim_next()):
        return
    if advance(tryout) and jobs.is_owed():
        jobs.announce()


def advance(tryout: Tryout) -> bool:
    """False if this worker has no sandbox for now."""
    with leases.renewed(tryout):
        try:
            task = customised(tryout.own_task.slug, tryout.tests_json)
            steps = Steps(task, tryout.package.solutions, tryout.tests.variants, tryout.outcome)
            steps.advance(readiness.sandbox_for(readiness.preference()))
            finish(tryout, steps.outcome)
        except SandboxUnavailable as error:
            logger.warning("%s waits for a sandbox: %s", tryout, error)
            runs.put_back(tryout)
            return False
        except Exception as error:
            logger.exception("%s met a fault", tryout)
            runs.retry(tryout, f"{type(error).__name__}: {error}")
    return True


@receiver(nothing_to_grade)
def call_for_trials(**_: object) -> None:
    if jobs.is_owed():
        jobs.announce()
