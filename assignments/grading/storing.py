"""The transaction in which an upload, a claim or a report is stored."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from django.conf import settings
from django.core.files import locks
from django.db import connection, transaction

# After this a thread stops queueing here, and meets the database's own time limit.
LONGEST_WAIT_SECONDS = 5
TURN_FILE = "writers.lock"

_turn = threading.Lock()


@contextmanager
def queued_transaction() -> Iterator[None]:
    """`atomic`, which on SQLite a process's threads, and then the processes, enter one by one.

    SQLite keeps no queue for its write lock. A writer that finds it taken sleeps longer each time,
    so in a burst newcomers overtake the same few uploads, and the workers, for seconds. The turns
    only spare those sleeps: the database's own lock still keeps writers apart.
    """
    # Inside a transaction this thread has the write lock, which the turn's holder may be awaiting.
    queues = connection.vendor == "sqlite" and not connection.in_atomic_block
    with ExitStack() as held:
        if queues and _turn.acquire(timeout=LONGEST_WAIT_SECONDS):
            held.callback(_turn.release)
            with suppress(OSError):
                file = held.enter_context((settings.DATA_DIR / TURN_FILE).open("ab", buffering=0))
                locks.lock(file, locks.LOCK_EX)
                # Closing is not enough if another thread has forked meanwhile.
                held.callback(locks.unlock, file)
        with transaction.atomic():
            yield
