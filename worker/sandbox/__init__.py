"""Where students' code runs: a Docker container, or a jail on this Linux host."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Literal

from worker.sandbox.base import Progress, Sandbox, SandboxError, SandboxUnavailable

__all__ = ["Sandbox", "SandboxError", "SandboxUnavailable", "choose_sandbox", "standing_sandbox"]

logger = logging.getLogger(__name__)


def _silent(message: str) -> None:
    pass


def choose_sandbox(
    preference: Literal["auto", "docker", "local"] = "auto", progress: Progress = _silent
) -> Sandbox:
    """A prepared sandbox. `auto` is Docker when an engine answers, else the local jail."""
    if preference not in ("auto", "docker", "local"):
        raise ValueError(f"Unknown sandbox {preference!r}: choose auto, docker or local.")
    sandbox: Sandbox
    if preference != "local":
        from worker.sandbox.docker.client import context_fault
        from worker.sandbox.docker.sandbox import DockerSandbox

        if preference == "docker" or DockerSandbox.engine_answers():
            sandbox = DockerSandbox()
            sandbox.prepare(progress)
            return sandbox
        if fault := context_fault():
            logger.warning("Docker is passed over. %s", fault)

    from worker.sandbox.jail.sandbox import LocalSandbox

    sandbox = LocalSandbox()
    try:
        sandbox.prepare(progress)
    except SandboxUnavailable as error:
        if preference == "local":
            raise
        raise SandboxUnavailable(
            "There is no sandbox to grade in. No Docker engine answers: install and start "
            f"Docker, or point DOCKER_HOST at an engine. {error}"
        ) from error
    return sandbox


@contextmanager
def standing_sandbox(
    preference: Literal["auto", "docker", "local"] = "auto", progress: Progress = _silent
) -> Iterator[Sandbox]:
    """As `choose_sandbox`, for a process that goes on grading: Docker keeps a container ready."""
    from worker.sandbox.docker.sandbox import DockerSandbox
    from worker.sandbox.docker.spares import SpareContainers
    from worker.sandbox.jail.fork_server import stop_server

    sandbox = choose_sandbox(preference, progress)
    if isinstance(sandbox, DockerSandbox):
        with closing(SpareContainers(sandbox)) as spares:
            yield spares
    else:
        try:
            yield sandbox
        finally:
            stop_server()
