"""Makes a Celery worker ready before the first upload comes, and keeps it so between uploads."""

import gc
import logging
import mmap
import signal
import threading
from contextlib import ExitStack, suppress
from typing import Literal, cast

from celery.signals import task_prerun, worker_init, worker_process_init, worker_process_shutdown
from django.conf import settings
from django.db import close_old_connections

from reference.catalogue import all_tasks
from worker.sandbox import Sandbox, SandboxError, choose_sandbox, standing_sandbox

logger = logging.getLogger(__name__)


def preference() -> Literal["auto", "docker", "local"]:
    """Choosing a sandbox refuses any other value of the setting."""
    return cast(Literal["auto", "docker", "local"], settings.OPTGRADE_SANDBOX)


class ProcessSandbox:
    """The sandbox of one of the pool's processes."""

    def __init__(self) -> None:
        self._choosing = threading.Lock()
        self._sandbox: Sandbox | None = None
        self._held = ExitStack()

    def get(self) -> Sandbox:
        with self._choosing:
            if self._sandbox is None:
                chosen = standing_sandbox(preference(), logger.info)
                self._sandbox = self._held.enter_context(chosen)
            return self._sandbox

    def prepare(self) -> None:
        # The first job meets the same error again, and reports it.
        with suppress(SandboxError):
            self.get()

    def close(self) -> None:
        # A trial container is worth waiting for, but not an image's build.
        if self._choosing.acquire(timeout=5):
            self._held.close()
            self._choosing.release()


own: ProcessSandbox | None = None
"""None outside a pool's process, where nothing would close it."""


def sandbox_for(preferred: Literal["auto", "docker", "local"]) -> Sandbox:
    return own.get() if own else choose_sandbox(preferred, logger.info)


# Shared with the pool's processes. It has no lock, which a killed one could keep.
_doubt = mmap.mmap(-1, 1)


def raise_doubt() -> None:
    """A process that found no sandbox has the pool's parent try its own anew."""
    _doubt[0] = 1


def take_doubt() -> bool:
    raised, _doubt[0] = _doubt[0], 0
    return bool(raised)


@worker_init.connect
def load_catalogue(**_: object) -> None:
    """Before the pool forks, so that its processes share the work and the memory."""
    all_tasks()
    gc.freeze()


@worker_process_init.connect
def open_sandbox(**_: object) -> None:
    global own
    own = ProcessSandbox()
    # Celery kills a process that takes four seconds to start.
    threading.Thread(target=own.prepare, daemon=True).start()


@worker_process_shutdown.connect
def close_sandbox(**_: object) -> None:
    if own is not None:
        # A second request to stop would end the process with its containers still there.
        handler = signal.signal(signal.SIGTERM, signal.SIG_IGN)
        own.close()
        signal.signal(signal.SIGTERM, handler)


@task_prerun.connect
def check_connection(**_: object) -> None:
    """A connection outlives a job, as it does a web request, unless it is old or broken."""
    close_old_connections()
