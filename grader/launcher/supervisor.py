"""Starts the services, restarts one that dies, and stops them all."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from grader.launcher.child import Child, Service
from grader.launcher.errors import LaunchError

START_SECONDS = 120.0
MAX_RESTARTS = 3
RESTART_WINDOW_SECONDS = 60.0


class Supervisor:
    def __init__(self, logs: Path, progress: Callable[[str], None]) -> None:
        self._logs = logs
        self._progress = progress
        self._children: dict[str, Child] = {}
        self._deaths: dict[str, list[float]] = {}

    def start(self, service: Service) -> None:
        self._children[service.name] = Child(service, self._logs)

    def wait_until_all_answer(self) -> None:
        deadline = time.monotonic() + START_SECONDS
        for name, child in self._children.items():
            while not child.service.answers():
                for other in self._children.values():
                    if other.has_ended():
                        raise LaunchError(_with_last_words(other))
                if time.monotonic() > deadline:
                    raise LaunchError(
                        f"The {name} process gave no answer in {START_SECONDS:.0f} s; "
                        f"see {child.log}."
                    )
                time.sleep(0.05)

    def watch(self) -> NoReturn:
        """Restart whatever dies, until something keeps dying."""
        while True:
            time.sleep(0.25)
            for child in list(self._children.values()):
                if child.has_ended():
                    self._restart(child)

    def stop(self) -> None:
        """Stop in the reverse order of starting: a worker needs its broker to the end."""
        while self._children:
            self._children.popitem()[1].stop()

    def _restart(self, child: Child) -> None:
        child.stop()
        name, now = child.service.name, time.monotonic()
        recent = [at for at in self._deaths.get(name, []) if now - at < RESTART_WINDOW_SECONDS]
        self._deaths[name] = [*recent, now]
        if len(recent) >= MAX_RESTARTS:
            raise LaunchError(f"Stopped after {len(recent)} restarts. {_with_last_words(child)}")
        self._progress(f"{child.ending()} Restarting it.")
        self.start(child.service)


def _with_last_words(child: Child) -> str:
    words = child.last_words()
    return f"{child.ending()} Its last line: {words}" if words else child.ending()
