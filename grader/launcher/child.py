"""One supervised process, with its log."""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from grader.launcher import tether

MAX_LOG_BYTES = 10_000_000


@dataclass(frozen=True)
class Service:
    name: str
    command: Sequence[str]
    answers: Callable[[], bool]
    inherited_fds: Sequence[int] = ()


class Child:
    """A running service. It has a session of its own, so that Ctrl-C reaches the launcher alone."""

    def __init__(self, service: Service, logs: Path) -> None:
        self.service = service
        self.log = logs / f"{service.name}.log"
        if self.log.exists() and self.log.stat().st_size > MAX_LOG_BYTES:
            self.log.replace(self.log.with_suffix(".log.1"))
        with self.log.open("ab") as log:
            self._log_start = log.tell()
            self._process = subprocess.Popen(
                [sys.executable, "-I", "-S", tether.__file__, *service.command],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                # Celery and gunicorn import from their folder, where a worker.py may lie.
                cwd=logs,
                pass_fds=service.inherited_fds,
                start_new_session=True,
            )

    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def ending(self) -> str:
        """How the process ended, in a sentence."""
        status = self._process.wait()
        number = -status if status < 0 else status - 128
        how = f"was killed by signal {number}" if number > 0 else f"exited with status {status}"
        return f"The {self.service.name} process {how}; see {self.log}."

    def last_words(self) -> str:
        """The last line that this process logged."""
        with self.log.open("rb") as log:
            log.seek(self._log_start)
            return log.read().decode(errors="replace").strip().rpartition("\n")[2]

    def release(self) -> None:
        """Ask the process to stop, without waiting for it."""
        assert self._process.stdin is not None
        self._process.stdin.close()

    def stop(self) -> None:
        """Return when the process and all of its group are gone."""
        self.release()
        patience = tether.SECONDS_TO_FINISH + tether.SECONDS_TO_CLEAN_UP + 1
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(patience)
        # macOS answers EPERM for a group of zombies.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
