"""Messages to the workers. The database is the truth, and it decides whose turn it is. A message
only wakes one worker, so one that is lost or repeated does no harm."""

import logging

from celery import current_app

logger = logging.getLogger(__name__)

# Sent by name, so that the web process never loads the grading engine.
GRADE_TASK = "optgrade.grade_next"


def announce(count: int = 1, task: str = GRADE_TASK, **arguments: object) -> bool:
    """Wake this many workers. If the broker is down, the sweep tries again."""
    try:
        for _ in range(count):
            current_app.send_task(task, kwargs=arguments, retry=False, ignore_result=True)
    except Exception as error:
        logger.warning("Work is stored, but the broker did not take it: %r", error)
        return False
    return True


def announce_each(count: int = 1) -> bool:
    """For new runs that get a message each, so that no worker has to ask for the next."""
    return announce(count, ask_for_next=False)
