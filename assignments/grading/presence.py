"""Which workers are alive. They say so in the database, so no page has to ask the broker."""

import logging
import threading
from datetime import timedelta

from django.db import Error as DatabaseError
from django.db import connection
from django.utils import timezone

from assignments.grading.models import Worker

logger = logging.getLogger(__name__)

BEAT = timedelta(seconds=15)
GONE_AFTER = 3 * BEAT
FORGOTTEN_AFTER = timedelta(days=1)


def live_workers() -> list[Worker]:
    return list(Worker.objects.filter(seen_at__gte=timezone.now() - GONE_AFTER))


def beat(name: str, sandbox: str, slots: int) -> None:
    now = timezone.now()
    Worker.objects.update_or_create(
        name=name, defaults={"sandbox": sandbox, "slots": slots, "seen_at": now}
    )
    Worker.objects.filter(seen_at__lt=now - FORGOTTEN_AFTER).delete()


class Heartbeat(threading.Thread):
    """Beats until stopped, then takes the worker off the list."""

    def __init__(self, node: str, sandbox: str, slots: int) -> None:
        super().__init__(name="heartbeat", daemon=True)
        self._node, self._sandbox, self._slots = node, sandbox, slots
        self._leaving = threading.Event()

    def run(self) -> None:
        while not self._leaving.is_set():
            self._report()
            self._leaving.wait(BEAT.total_seconds())
        self._report()

    def stop(self) -> None:
        self._leaving.set()
        self.join(timeout=2)

    def _report(self) -> None:
        try:
            if self._leaving.is_set():
                Worker.objects.filter(name=self._node).delete()
            else:
                beat(self._node, self._sandbox, self._slots)
        except DatabaseError as error:
            logger.warning("The heartbeat was not recorded: %r", error)
        finally:
            # This is the pool's parent: children forked later must not share its connection.
            connection.close()
