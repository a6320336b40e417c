"""Runs a command for as long as the launcher lives: `python tether.py COMMAND...`.

Standard input is a pipe from the launcher, which the kernel closes however the launcher ends.
Only the standard library is used, to keep the process small.
"""

import contextlib
import os
import signal
import subprocess
import sys
import threading

SECONDS_TO_FINISH = 3.0
SECONDS_TO_CLEAN_UP = 15.0


def _stop_when_released(child: subprocess.Popen[bytes], released: threading.Event) -> None:
    os.read(sys.stdin.fileno(), 1)
    released.set()
    child.terminate()
    try:
        child.wait(SECONDS_TO_FINISH)
    except subprocess.TimeoutExpired:
        # Celery is waiting for a grading. Its pool's processes turn SIGTERM into SystemExit,
        # which breaks the grading off and still removes the container.
        os.killpg(0, signal.SIGTERM)
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(SECONDS_TO_CLEAN_UP)
    os.killpg(0, signal.SIGKILL)


def main(*command: str) -> int:
    """Return the command's exit status, as a shell gives it, if it ends of its own accord."""
    # This process is in the group that it signals. The command would inherit SIG_IGN.
    signal.signal(signal.SIGTERM, lambda _number, _frame: None)
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, close_fds=False)
    released = threading.Event()
    watcher = threading.Thread(target=_stop_when_released, args=(child, released), daemon=True)
    watcher.start()
    status = child.wait()
    if released.is_set():
        watcher.join()
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
