"""`optgrade worker` and `optgrade sweeper`: the background processes of a deployment."""

import os
import signal
import socket
import sys
import threading
from typing import Annotated

import typer

from grader.cli.terminal import fail


def worker(
    concurrency: Annotated[
        int, typer.Option(min=1, envvar="OPTGRADE_CONCURRENCY", help="Submissions at a time.")
    ] = os.cpu_count() or 1,
) -> None:
    """Grade submissions. Needs the database, the broker and a sandbox."""
    from grader.celery import worker_arguments

    node = f"optgrade-{os.getpid()}@{socket.gethostname()}"
    os.execv(sys.executable, [sys.executable, *worker_arguments(node, concurrency)])


def sweeper() -> None:
    """Queue again the work that nobody holds, and send mail. Needs the database and the broker."""
    import django
    from django.core.exceptions import ImproperlyConfigured

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")
    try:
        django.setup()
    except ImproperlyConfigured as error:
        fail(str(error))
    from assignments.grading.sweep import SWEEP_SECONDS, try_to_sweep
    from assignments.notices.mailing import start_mailing
    from grader.celery import app
    from grader.operations import start_up

    start_up.require_shared_broker(app.conf.broker_url)
    start_up.require_tables()
    stopping = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stopping.set())
    start_mailing(stopping)
    while not stopping.wait(SWEEP_SECONDS):
        try_to_sweep()
