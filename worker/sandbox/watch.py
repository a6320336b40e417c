"""Keeps track of whether this host can grade now, and of why not."""

import logging
import re
from collections.abc import Callable
from functools import cached_property
from typing import Literal

from worker.sandbox.access import socket_denial
from worker.sandbox.base import Progress, Sandbox, SandboxError
from worker.sandbox.docker import engine
from worker.sandbox.docker.image import Image
from worker.sandbox.obstacles import PASSING, Cause, Obstacle

logger = logging.getLogger(__name__)

Preference = Literal["auto", "docker", "local"]
Choose = Callable[[Preference, Progress], Sandbox]

# An engine that is merely busy with a burst must not be called down.
ANSWER_SECONDS = 10
# A build's log may quote the address of a proxy or an index, and every course's staff read it.
_CREDENTIALS = re.compile(r"(?<=://)\S*@")
_SILENCE: tuple[type[Exception], ...] = (*engine.FAULTS, SandboxError)


class Watch:
    """`changed` is called when the sandbox or the cause changes, also during a build."""

    def __init__(self, choose: Choose, preference: Preference, changed: Callable[[], None]) -> None:
        self._choose, self._preference, self._changed = choose, preference, changed
        self._has_built = False
        self.state: Sandbox | Obstacle = Obstacle(Cause.STARTING)

    def look(self, *, doubted: bool = False) -> None:
        """One request while all is well. Otherwise it prepares anew, which may take minutes."""
        state = self.state
        if isinstance(state, Obstacle) or doubted or (state.name == "docker" and self._lack()):
            self._prepare()

    def _prepare(self) -> None:
        self._has_built = False
        try:
            sandbox = self._choose(self._preference, self._building)
        except SandboxError as error:
            self._become(self._obstacle(str(error)))
        except Exception as error:
            self._become(self._obstacle(f"{type(error).__name__}: {error}"))
        else:
            # The processes that grade keep their first choice, even when its engine goes.
            self._preference = "docker" if sandbox.name == "docker" else "local"
            self._become(sandbox)

    def _building(self, message: str) -> None:
        logger.info("%s", message)
        self._has_built = True
        # A build that fails is tried again and again, and would seem to be under way.
        if self._cause() is not Cause.BUILD_FAILED:
            self._become(Obstacle(Cause.BUILDING, "docker", _public(message)))

    def _obstacle(self, error: str) -> Obstacle:
        if self._preference == "local":
            return Obstacle(Cause.UNUSABLE, "local", _public(error))
        lack = self._lack()
        if lack == "engine":
            return socket_denial() or Obstacle(Cause.ENGINE_DOWN, "docker", _public(error))
        cause = Cause.BUILD_FAILED if lack == "image" and self._has_built else Cause.UNUSABLE
        return Obstacle(cause, "docker", _public(error))

    def _lack(self) -> Literal["engine", "image"] | None:
        try:
            with engine.connect(timeout=ANSWER_SECONDS) as api:
                return None if api.images(self._tag, quiet=True) else "image"
        except _SILENCE:
            return "engine"

    @cached_property
    def _tag(self) -> str:
        return Image.from_environment().tag

    def _cause(self) -> Cause | None:
        return self.state.cause if isinstance(self.state, Obstacle) else None

    def _become(self, state: Sandbox | Obstacle) -> None:
        before, self.state = self._cause(), state
        if self._cause() is before:
            return
        if not isinstance(state, Obstacle):
            level = logging.INFO if before in PASSING else logging.WARNING
            logger.log(level, "This worker can grade now, in the %s sandbox", state.name)
        elif state.cause not in PASSING:
            said = f"{state.detail} {state.advice}".strip()
            logger.warning("This worker cannot grade (%s): %s", state.cause, said)
        self._changed()


def _public(text: str) -> str:
    return _CREDENTIALS.sub("***@", text)
