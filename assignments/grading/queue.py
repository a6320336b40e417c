"""Messages to the workers. The database is the truth and a message only a hint, so one that is
lost or repeated does no harm."""

import logging

from celery import current_app

from assignments.models import GradingRun, RunState

logger = logging.getLogger(__name__)

# Sent by name, so that the web process never loads the grading engine.
GRADE_TASK = "optgrade.grade"


def announce(run_id: int) -> bool:
    """Tell the workers of a waiting run. If the broker is down, the run stays waiting."""
    try:
        current_app.send_task(GRADE_TASK, args=[run_id], retry=False, ignore_result=True)
    except Exception as error:
        logger.warning("Run %s is stored, but the broker did not take it: %r", run_id, error)
        return False
    return True


def announce_unfinished() -> None:
    """Queue again every run that has no result, oldest first.

    A running one may be abandoned or held by a live worker. Taking it back from a live worker
    only repeats work: that worker's claim lapses, and the seed gives the same report.
    """
    GradingRun.objects.filter(state=RunState.RUNNING).update(state=RunState.WAITING)
    waiting = GradingRun.objects.filter(state=RunState.WAITING).order_by("id")
    for run_id in waiting.values_list("id", flat=True):
        if not announce(run_id):
            break
