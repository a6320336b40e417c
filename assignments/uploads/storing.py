"""The transaction in which an upload is stored."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from django.db import connection, transaction

# After this an upload stops queueing here, and meets the database's own time limit.
LONGEST_WAIT_SECONDS = 5

_turn = threading.Lock()


@contextmanager
def upload_transaction() -> Iterator[None]:
    """`atomic`, which on SQLite a process's threads enter one by one.

    SQLite keeps no queue for its write lock. A writer that finds it taken sleeps longer each time,
    so in a burst newcomers overtake the same few uploads for seconds.
    """
    # Inside a transaction this thread has the write lock, which the turn's holder may be awaiting.
    queues = connection.vendor == "sqlite" and not connection.in_atomic_block
    with ExitStack() as held:
        if queues and _turn.acquire(timeout=LONGEST_WAIT_SECONDS):
            held.callback(_turn.release)
        with transaction.atomic():
            yield
