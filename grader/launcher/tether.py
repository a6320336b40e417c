"""Runs a command for as long as the launcher lives: `python tether.py SIGNALS COMMAND...`.

Standard input is a pipe from the launcher, which the kernel closes however the launcher ends.
The command then gets each of the comma-separated SIGNALS in turn until it exits, and whatever is
left of this process group is killed. Only the standard library is used, to keep the process small.
"""

import contextlib
import os
import signal
import subprocess
import sys
import threading

SECONDS_PER_SIGNAL = 4.0


def _stop_when_released(
    child: subprocess.Popen[bytes], signals: list[str], released: threading.Event
) -> None:
    os.read(sys.stdin.fileno(), 1)
    released.set()
    for name in signals:
        child.send_signal(signal.Signals[name])
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(SECONDS_PER_SIGNAL)
    os.killpg(0, signal.SIGKILL)


def main(signals: str, *command: str) -> int:
    """Return the command's exit status, as a shell gives it, if it ends of its own accord."""
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, close_fds=False)
    released = threading.Event()
    watcher = threading.Thread(
        target=_stop_when_released, args=(child, signals.split(","), released), daemon=True
    )
    watcher.start()
    status = child.wait()
    if released.is_set():
        watcher.join()
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
