"""A worker holds a run by a lease, which lapses soon after the worker dies."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import Error as DatabaseError
from django.db import connection

from assignments.grading import runs
from assignments.grading.models import QueuedRun

logger = logging.getLogger(__name__)

RENEWALS_PER_LEASE = 4


@contextmanager
def renewed(run: QueuedRun) -> Iterator[None]:
    done = threading.Event()
    threading.Thread(target=_renew, args=(run, done), name="lease", daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _renew(run: QueuedRun, done: threading.Event) -> None:
    held = True
    while held and not done.wait(runs.LEASE.total_seconds() / RENEWALS_PER_LEASE):
        try:
            held = runs.renew(run)
        except DatabaseError as error:
            logger.warning("The lease on %s was not renewed: %r", run, error)
        finally:
            connection.close()
