"""Finds runs that nobody holds and that no message speaks of. Any number may sweep at once."""

import logging

from django.db import Error as DatabaseError
from django.db import connection
from django.dispatch import Signal
from django.utils import timezone

from assignments.grading import runs
from assignments.grading.models import PRACTICE_KEPT_FOR, PracticeRun
from assignments.grading.presence import live_workers
from assignments.grading.queue import announce
from assignments.logs import about_submission

logger = logging.getLogger(__name__)

SWEEP_SECONDS = 2.0
nothing_to_grade = Signal()
"""Sent by a sweep that finds an idle slot and no run for it, for the jobs that yield to runs."""


def sweep() -> None:
    _drop_old_practice()
    for run in runs.lapsed():
        with about_submission(run.submission_id):
            if runs.retry(run, "The worker stopped answering.", pause=False):
                logger.warning("The lease on %s lapsed", run)
    # One message for each idle slot; a worker that it wakes asks for the next run itself.
    slots = max(sum(worker.slots for worker in live_workers()), 1)
    idle = slots - runs.count_running()
    announce(wanted := runs.count_due(most=max(idle, 0)))
    if idle > wanted:
        nothing_to_grade.send(sender=None)


def try_to_sweep() -> None:
    try:
        sweep()
    except DatabaseError as error:
        logger.warning("The sweep could not use the database: %r", error)
        connection.close()


def _drop_old_practice() -> None:
    old = PracticeRun.objects.filter(created_at__lt=timezone.now() - PRACTICE_KEPT_FOR)
    # On SQLite even a DELETE that finds nothing waits for the write lock.
    if old.exists():
        old.delete()
