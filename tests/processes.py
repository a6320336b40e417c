"""Processes that a test starts and stops itself, and waiting for them."""

import os
import signal
import socket
import subprocess
import time
from contextlib import suppress

import redis

from grader.launcher.broker import broker_service
from tests.stack import environment


def until(condition, what, seconds=180, pause=0.05):
    """Waits for a true value through the errors of a part that is down."""
    deadline, last = time.monotonic() + seconds, None
    while time.monotonic() < deadline:
        try:
            if value := condition():
                return value
        except Exception as error:
            last = error
        time.sleep(pause)
    raise AssertionError(f"Gave up waiting for {what} (last error: {last!r})")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Process:
    def __init__(self, command, log, env=None):
        self._command, self._log, self._env = command, log, env
        self._process = None

    def start(self):
        with self._log.open("a") as sink:
            self._process = subprocess.Popen(
                self._command,
                env=environment(self._env),
                stdin=subprocess.DEVNULL,
                stdout=sink,
                stderr=sink,
                start_new_session=True,
            )
        return self

    def has_ended(self):
        return self._process.poll() is not None

    def output(self):
        return self._log.read_text(errors="replace")

    def kill(self):
        """The process and its children, with no chance to tidy up."""
        if self._process:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            self._process = None

    def stop(self):
        if self._process:
            self._process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(60)
        self.kill()


class Broker:
    def __init__(self, folder):
        self._socket = folder / "broker.sock"
        self._service = broker_service(self._socket)
        self._server = Process(self._service.command, folder / "broker.log")
        self.url = f"redis+socket://{self._socket}"

    def start(self):
        self._server.start()
        until(self._service.answers, "the broker")

    def stop(self):
        self._server.kill()

    def client(self):
        return redis.Redis(unix_socket_path=str(self._socket))

    def flush(self):
        with self.client() as client:
            client.flushall()
