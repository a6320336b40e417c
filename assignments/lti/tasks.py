"""A worker tends the platforms in a thread of its own, so that none of them holds up a grading."""

import logging
import threading

from celery.signals import worker_ready, worker_shutdown
from django.db import connection

from assignments.lti.tending import tend_all

logger = logging.getLogger(__name__)

ROUND_SECONDS = 2.0


@worker_ready.connect
def start_tending(**_: object) -> None:
    stopping = threading.Event()
    threading.Thread(target=_keep_tending, args=(stopping,), name="lti", daemon=True).start()
    worker_shutdown.connect(lambda **_: stopping.set(), weak=False)


def _keep_tending(stopping: threading.Event) -> None:
    while not stopping.wait(ROUND_SECONDS):
        try:
            tend_all()
        except Exception as error:
            logger.warning("Tending the platforms failed, and will be tried again: %r", error)
        finally:
            # A worker's children, forked later, must not share its connection.
            connection.close()
