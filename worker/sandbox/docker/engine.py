"""The Docker engine: reaching it, and what it must be able to do."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from docker.errors import APIError, DockerException
from urllib3.exceptions import HTTPError

from worker.sandbox.base import SandboxError, SandboxUnavailable
from worker.sandbox.docker.client import Client, address

# The SDK lets the errors of requests (which are OSErrors) and of urllib3 through.
FAULTS: tuple[type[Exception], ...] = (DockerException, OSError, HTTPError)
with suppress(ImportError):
    # And on Windows those of its named pipe, which are none of these.
    FAULTS += (import_module("pywintypes").error,)


def connect(timeout: int = 60, version: str | None = None) -> Client:
    """A client of its own for each use, since a pooled connection must not cross a fork."""
    try:
        api = Client(timeout=timeout, version=version, **address())
    except ValueError as error:
        raise DockerException(f"The engine's address is not valid: {error}") from error
    if api.base_url.startswith("http+docker://"):
        # No proxy applies to a local socket, and the search for one costs more than the request.
        api.trust_env = False
    return api


@contextmanager
def faults(action: str) -> Iterator[None]:
    try:
        yield
    except FAULTS as error:
        cause = error.explanation if isinstance(error, APIError) else error
        raise SandboxError(f"Docker could not {action}: {cause or error}") from error


def check_host(info: Mapping[str, Any], runtime: str | None) -> None:
    """What can be refused before an image is built. The limits are left to a trial container."""
    if info.get("OSType") != "linux":
        raise SandboxUnavailable("Docker runs Windows containers here. Switch it to Linux ones.")
    runtimes = sorted(info.get("Runtimes") or ())
    if runtime and runtime not in runtimes:
        raise SandboxUnavailable(
            f"OPTGRADE_DOCKER_RUNTIME is {runtime!r}, but the engine has {', '.join(runtimes)}."
        )
