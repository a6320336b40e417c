"""The real stack for tests: `optgrade demo` as a user starts it."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

OPTGRADE = (sys.executable, "-m", "grader")
READY = "Press Ctrl-C to stop."
# The first start with Docker builds the sandbox image.
START_SECONDS = 600
# Settings of the test run or of the developer's shell, which would lead the stack to other data.
NOT_INHERITED = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL", "OPTGRADE_DATA_DIR")
CHEAP_PASSWORDS = {"DJANGO_SETTINGS_MODULE": "tests.stack_settings"}


class Login(NamedTuple):
    email: str
    password: str


@dataclass(frozen=True)
class Stack:
    url: str
    """With no slash at the end."""
    logins: dict[str, Login]
    """By the address's local part: instructor, assistant, student1, student2, student3."""
    data_dir: Path
    process: subprocess.Popen
    console: Path

    def output(self):
        """All that the launcher has printed so far."""
        return self.console.read_text()


def environment(overrides=None):
    """This process's environment with `overrides` applied; `None` removes a variable."""
    inherited = {name: value for name, value in os.environ.items() if name not in NOT_INHERITED}
    inherited.pop("PYTHONUNBUFFERED", None)  # It would hide output that is never flushed.
    merged = inherited | dict(overrides or {})
    return {name: str(value) for name, value in merged.items() if value is not None}


@contextmanager
def running_stack(
    executable=OPTGRADE, *, env=None, cwd=None, data_dir=None, command="demo --no-classwork"
):
    """Start the stack on a free port, yield a `Stack` once it answers, and stop it with SIGINT.

    `executable` is a path or a list of words. `env` is laid over this process's environment, as
    in `env={"OPTGRADE_SANDBOX": "local"}`. The data folder is temporary unless one is given.
    An executable that is named runs with the product's own settings.
    """
    env = (CHEAP_PASSWORDS if executable is OPTGRADE else {}) | dict(env or {})
    words = [executable] if isinstance(executable, str | Path) else list(executable)
    with tempfile.TemporaryDirectory(prefix="optgrade-stack-") as scratch:
        data_dir = Path(data_dir or Path(scratch) / "data")
        console = Path(scratch) / "console.txt"
        with console.open("w") as sink:
            process = subprocess.Popen(
                [*words, *command.split(), "--port", "0"],
                env=environment({**env, "OPTGRADE_DATA_DIR": data_dir}),
                cwd=cwd,
                stdin=subprocess.DEVNULL,
                stdout=sink,
                stderr=sink,
            )
        try:
            banner = _wait_for_banner(process, console)
            url = re.search(r"http://127\.0\.0\.1:\d+", banner).group()
            yield Stack(url, sample_logins(banner), data_dir, process, console)
        finally:
            _stop(process)


def sample_logins(banner):
    found = re.findall(r"((\w+)@example\.com) +(\S+)", banner)
    return {name: Login(email, password) for email, name, password in found}


def _wait_for_banner(process, console):
    deadline = time.monotonic() + START_SECONDS
    while READY not in (output := console.read_text()):
        if process.poll() is not None or time.monotonic() > deadline:
            raise AssertionError(f"The stack did not start:\n{console.read_text()}")
        time.sleep(0.05)
    return output


def _stop(process):
    process.send_signal(signal.SIGINT)
    try:
        process.wait(60)
    finally:
        process.kill()
