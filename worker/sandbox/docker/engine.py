"""The Docker engine: reaching it, and what it must be able to do."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import docker
from docker.errors import APIError, DockerException
from urllib3.exceptions import HTTPError

from worker.sandbox.base import SandboxError, SandboxUnavailable

# The SDK lets the errors of requests (which are OSErrors) and of urllib3 through.
FAULTS = (DockerException, OSError, HTTPError)

REQUIRED_LIMITS = {
    "MemoryLimit": "memory",
    "SwapLimit": "swap",
    "CpuCfsQuota": "CPU",
    "PidsLimit": "processes",
}


def connect(timeout: int = 60, version: str | None = None) -> docker.APIClient:
    """A client of its own for each use, since a pooled connection must not cross a fork."""
    api = docker.from_env(timeout=timeout, version=version).api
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
    """Refuse an engine that would drop a limit, which it does with no more than a warning."""
    if info.get("OSType") != "linux":
        raise SandboxUnavailable("Docker runs Windows containers here. Switch it to Linux ones.")
    if missing := [name for key, name in REQUIRED_LIMITS.items() if not info.get(key)]:
        raise SandboxUnavailable(
            f"This Docker engine cannot limit {', '.join(missing)}. "
            "Enable those cgroup controllers (see `docker info`), or use --sandbox local."
        )
    runtimes = sorted(info.get("Runtimes") or ())
    if runtime and runtime not in runtimes:
        raise SandboxUnavailable(
            f"OPTGRADE_DOCKER_RUNTIME is {runtime!r}, but the engine has {', '.join(runtimes)}."
        )
