"""Temporary folders that tell whether their owner lives: the system unlocks a dead one's."""

import contextlib
import os
import shutil
import subprocess
import tempfile
import time
import uuid
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock

PREFIX = "optgrade-run-"
_LOCK = "owner"
# A folder is made a moment before it is locked.
_NEW_SECONDS = 5.0


def new_name() -> str:
    """Short, since the path of a unix socket in the folder may have about 100 bytes."""
    return PREFIX + uuid.uuid4().hex[-15:]


@contextlib.contextmanager
def held_folder(name: str | None = None) -> Iterator[Path]:
    """A private folder, which `sweep_folders` spares for as long as this process lives."""
    folder = Path(tempfile.gettempdir(), name or new_name())
    folder.mkdir(mode=0o700)
    try:
        with FileLock(folder / _LOCK, thread_local=False):
            yield folder
    finally:
        _remove(folder)


def sweep_folders() -> set[str]:
    """Remove this user's folders whose owner is dead, and name those that are in use."""
    in_use = set()
    for folder in Path(tempfile.gettempdir()).glob(f"{PREFIX}*"):
        with contextlib.suppress(OSError):
            status = folder.lstat()
            if folder.is_symlink() or (os.name == "posix" and status.st_uid != os.getuid()):
                continue
            if abs(time.time() - status.st_mtime) < _NEW_SECONDS or _locked(folder):
                in_use.add(folder.name)
            else:
                _remove(folder)
    return in_use


def _locked(folder: Path) -> bool:
    try:
        with FileLock(folder / _LOCK, timeout=0):
            return False
    except TimeoutError:
        return True


def _remove(folder: Path) -> None:
    with contextlib.suppress(OSError, RecursionError):
        shutil.rmtree(folder)
    if os.name == "posix" and folder.exists():
        # A case can make folders that are unreadable, or nested deeper than Python recurses.
        subprocess.run(["chmod", "-R", "u+rwx", folder], capture_output=True)
        subprocess.run(["rm", "-rf", folder], capture_output=True)
