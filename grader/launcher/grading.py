"""The Celery worker."""

import os
import socket
import sys

from kombu.exceptions import OperationalError

from grader.celery import app, worker_arguments
from grader.launcher.child import Service
from grader.launcher.errors import LaunchError

MAX_CONCURRENCY = 4


def require_broker() -> None:
    """A worker would wait for an absent broker for ever, in silence."""
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except (OperationalError, KeyError, ValueError) as error:
        raise LaunchError(
            f"Cannot use the broker that REDIS_URL names: {str(error).rstrip('.')}. "
            "Unset it to use the embedded one."
        ) from None


def worker_service() -> Service:
    node = f"optgrade-{os.getpid()}@{socket.gethostname()}"
    command = [sys.executable, *worker_arguments(node, min(os.cpu_count() or 1, MAX_CONCURRENCY))]
    return Service("worker", command, lambda: _answers(node))


def _answers(node: str) -> bool:
    try:
        return bool(app.control.ping([node], timeout=0.2))
    except OperationalError:
        return False
