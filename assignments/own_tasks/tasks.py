"""What a Celery worker runs to try an own task."""

from celery import shared_task
from django.dispatch import receiver

from assignments.grading import readiness, runs
from assignments.grading.sweep import nothing_to_grade
from assignments.grading.tasks import JOB_SECONDS, attempt
from assignments.own_tasks import jobs
from assignments.own_tasks.changing import finish
from assignments.own_tasks.models import Tryout
from assignments.publishing.versions import customised
from worker.tryout.steps import Steps


@shared_task(name=jobs.TRY_TASK, time_limit=JOB_SECONDS)
def try_next() -> None:
    """One step. It yields to uploads and practice; a sweep calls for it once they are graded."""
    if runs.someone_waits() or not (tryout := jobs.claim_next()):
        return
    if advance(tryout) and jobs.is_owed():
        jobs.announce()


def advance(tryout: Tryout) -> bool:
    """False if this worker has no sandbox for now."""

    def step() -> None:
        task = customised(tryout.own_task.slug, tryout.tests_json)
        steps = Steps(task, tryout.package.solutions, tryout.tests.variants, tryout.outcome)
        steps.advance(readiness.sandbox_for(readiness.preference()))
        finish(tryout, steps.outcome)

    return attempt(tryout, step)


@receiver(nothing_to_grade)
def call_for_trials(**_: object) -> None:
    if jobs.is_owed():
        jobs.announce()
