"""Drives a guest over its wire, whatever kind of sandbox holds it."""

import socket
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Protocol

from reference.limits import Limits
from worker.execution import Program, Runner


class Guest(Protocol):
    """A started guest process."""

    socket: socket.socket
    """A connected stream socket that carries the raw wire."""

    def out_of_memory(self) -> bool:
        """Whether the sandbox has killed a process for its memory."""

    def diagnostics(self) -> str:
        """What the guest wrote to its standard error, to explain a failed start."""

    def close(self) -> None:
        """Destroy the sandbox with all that runs in it."""


def open_session(
    start: Callable[[], Guest], program: Program, limits: Limits
) -> AbstractContextManager[Runner]:
    """A runner for `program`. `start` is called again whenever the guest is lost."""
    raise NotImplementedError
