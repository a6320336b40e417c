"""What only one launcher at a time can have: a data folder and a port."""

import errno
import fcntl
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from grader.launcher.errors import LaunchError

HOST = "127.0.0.1"


@contextmanager
def claim_folder(folder: Path) -> Iterator[None]:
    """Hold the folder's lock. The kernel frees it with the process, so it is never stale."""
    with (folder / "launcher.lock").open("a+") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.seek(0)
            raise LaunchError(
                f"Another optgrade (process {lock.read().strip()}) is already running on {folder}. "
                "Stop it, or set OPTGRADE_DATA_DIR to another folder."
            ) from None
        lock.truncate(0)
        lock.write(f"{os.getpid()}\n")
        lock.flush()
        yield


def claim_port(port: int) -> socket.socket:
    """Listen now: a busy port is told at once, and requests wait out a restart of gunicorn."""
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        why = "is already in use" if error.errno == errno.EADDRINUSE else "is not allowed to you"
        if error.errno not in (errno.EADDRINUSE, errno.EACCES):
            why = f"cannot be opened: {error.strerror}"
        raise LaunchError(f"Port {port} {why}. Choose another with --port.") from None
