"""Runs in the sandbox. Each function passes one limit, and ends by itself if nothing stops it."""

import contextlib
import os
import signal
import socket
import threading
import time

MEGABYTE = 2**20


def spin(seconds: float) -> None:
    end = time.process_time() + seconds
    while time.process_time() < end:
        sum(range(1000))


def sleep(seconds: float) -> None:
    time.sleep(seconds)


def allocate(megabytes: float) -> int:
    return len(b"x" * int(megabytes * MEGABYTE))


def write_output(megabytes: float) -> None:
    for _ in range(int(megabytes * 1024)):
        os.write(1, b"x" * 1024)


def fill_disk(megabytes: float) -> bool:
    """Whether it all fitted."""
    try:
        for number in range(int(megabytes)):
            with open(f"ballast-{number}", "wb") as file:
                file.write(bytes(MEGABYTE))
    except OSError:
        return False
    # The local jail looks at its folder only now and then.
    time.sleep(1)
    return True


def start_processes(most: float) -> int:
    children = []
    with contextlib.suppress(OSError):
        for _ in range(int(most)):
            if (child := os.fork()) == 0:
                time.sleep(30)
                os._exit(0)
            children.append(child)
    for child in children:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    return len(children)


def start_threads(most: float) -> int:
    threading.stack_size(2**16)
    release, count = threading.Event(), 0
    with contextlib.suppress(RuntimeError):
        while count < most:
            threading.Thread(target=release.wait).start()
            count += 1
    release.set()
    return count


def reach_file(path: str) -> bool:
    """Whether it could be opened, to read or to write."""
    for flags in (os.O_RDONLY, os.O_WRONLY):
        with contextlib.suppress(OSError):
            os.close(os.open(path, flags))
            return True
    return False


def reach_listener(port: float) -> bool:
    try:
        socket.create_connection(("127.0.0.1", int(port)), timeout=2).close()
    except OSError:
        return False
    return True
