"""Finds and removes what a case leaves behind: processes and files."""

import contextlib
import os
import signal
import time
from collections.abc import Iterator, Sequence

_MAX_SCRATCH_BYTES = 32 * 2**20
_MAX_SCRATCH_ENTRIES = 500
_PATIENCE_SECONDS = 1.0


def scratch_overflows(folders: Sequence[str]) -> bool:
    pending, entries, size = list(folders), 0, 0
    while pending:
        try:
            with os.scandir(pending.pop()) as listing:
                for entry in listing:
                    entries += 1
                    size += entry.stat(follow_symlinks=False).st_size
                    if entries > _MAX_SCRATCH_ENTRIES or size > _MAX_SCRATCH_BYTES:
                        return True
                    if entry.is_dir(follow_symlinks=False):
                        pending.append(entry.path)
        except FileNotFoundError:
            continue
        except OSError:
            return True  # A folder that cannot be measured could hold anything.
    return False


def empty_folders(folders: Sequence[str]) -> None:
    for folder in folders:
        for entry in list(os.scandir(folder)):
            if entry.is_dir(follow_symlinks=False):
                empty_folders([entry.path])
                os.rmdir(entry.path)
            else:
                os.unlink(entry.path)


def kill_orphans() -> None:
    """End this process's children. As their subreaper it inherits those that left their group."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            if os.waitpid(-1, os.WNOHANG)[0]:
                continue
        except ChildProcessError:
            return
        for pid in _children():
            os.kill(pid, signal.SIGKILL)
        time.sleep(0.001)
    raise TimeoutError("a case left processes that would not end")


def _children() -> Iterator[int]:
    for name in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError, IndexError), open(f"/proc/{name}/stat", "rb") as stat:
            if int(stat.read().rpartition(b")")[2].split()[1]) == os.getpid():
                yield int(name)
