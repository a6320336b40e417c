"""Messages to the workers. The database is the truth and a message only a hint, so one that is
lost or repeated does no harm."""

import logging
from collections.abc import Sequence

from celery import current_app
from django.db.models import QuerySet

from assignments.models import GradingRun, RunState

logger = logging.getLogger(__name__)

# Sent by name, so that the web process never loads the grading engine.
GRADE_TASK = "optgrade.grade"
BACKGROUND_TASK = "optgrade.grade_in_background"
BATCH_TASK = "optgrade.spread_batch"
UPLOAD_QUEUE = "grading"
BACKGROUND_QUEUE = "regrading"


def announce(run_id: int) -> bool:
    """Tell the workers of a waiting run. If the broker is down, the run stays waiting."""
    return _send(GRADE_TASK, UPLOAD_QUEUE, run_id)


def announce_batch(runs: Sequence[GradingRun]) -> bool:
    """One message for any number of background runs; a worker makes it one for each."""
    ids = [run.pk for run in runs]
    return _send(BATCH_TASK, BACKGROUND_QUEUE, min(ids), max(ids))


def announce_unfinished() -> None:
    """Queue again every run that has no result, oldest first.

    A running one may be abandoned or held by a live worker. Taking it back from a live worker
    only repeats work: that worker's claim lapses, and the seed gives the same report.
    """
    GradingRun.objects.filter(state=RunState.RUNNING).update(state=RunState.WAITING)
    announce_waiting(GradingRun.objects.all())


def announce_waiting(runs: QuerySet[GradingRun]) -> None:
    """Send each waiting one of `runs` to its queue, uploads first."""
    waiting = runs.filter(state=RunState.WAITING).order_by("background", "id")
    for run_id, background in waiting.values_list("id", "background"):
        sent = _send(BACKGROUND_TASK, BACKGROUND_QUEUE, run_id) if background else announce(run_id)
        if not sent:
            break


def _send(task: str, queue: str, *run_ids: int) -> bool:
    try:
        current_app.send_task(task, args=run_ids, queue=queue, retry=False, ignore_result=True)
    except Exception as error:
        logger.warning("Run %s is stored, but the broker did not take it: %r", run_ids[0], error)
        return False
    return True
