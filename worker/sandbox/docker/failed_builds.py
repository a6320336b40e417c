"""What to do about a build that failed, and when to try it again."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from time import monotonic

from worker.sandbox.docker import run_pip

# Workers ask for the image every few seconds, and an attempt costs several of CPU.
FIRST_PAUSE = 30.0
LONGEST_PAUSE = 600.0

_PULL_REMEDIES = {
    r"x509": "The engine does not trust the registry's certificate. Add its authority to the "
    "host's, and restart Docker.",
    r"dial tcp|proxyconnect|Client\.Timeout|deadline exceeded|TLS handshake|Proxy Authentication": (
        "The engine cannot reach the registry. It pulls with a proxy setting of its own: give "
        "HTTPS_PROXY to its service or in Docker Desktop's settings, and restart it."
    ),
    r"toomanyrequests": "The registry limits pulls from this address. Run `docker login`.",
    r"access denied|unauthorized|no basic auth|manifest .*(unknown|not found)|reference format": (
        "The registry has no such image, or wants a sign-in. Check OPTGRADE_BASE_IMAGE, "
        "or run `docker login`."
    ),
}


def remedy(output: str) -> str:
    of_the_pull = (text for sign, text in _PULL_REMEDIES.items() if re.search(sign, output))
    return next(of_the_pull, "") or run_pip.remedy(output)


@dataclass(frozen=True)
class Failure:
    message: str
    pause: float
    time: float

    @property
    def seconds_left(self) -> float:
        return self.time + self.pause - monotonic()


class Failures:
    """Kept in a process only, so that a person who has mended the cause need not wait."""

    def __init__(self) -> None:
        self._latest: dict[Hashable, Failure] = {}

    def standing(self, build: Hashable) -> Failure | None:
        failure = self._latest.get(build)
        return failure if failure and failure.seconds_left > 0 else None

    def add(self, build: Hashable, message: str) -> None:
        before = self._latest.get(build)
        pause = min(2 * before.pause, LONGEST_PAUSE) if before else FIRST_PAUSE
        self._latest[build] = Failure(message, pause, monotonic())

    def forget(self, build: Hashable) -> None:
        self._latest.pop(build, None)
