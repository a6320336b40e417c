"""Finds by trial how containers can be started on this engine."""

import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from worker.sandbox.base import SandboxError, SandboxUnavailable
from worker.sandbox.docker import limits
from worker.sandbox.docker.container import Launch, Transport
from worker.sandbox.docker.probe import probe

logger = logging.getLogger(__name__)

# AppArmor lets no confined engine, such as a snap, enter a container's profile with the flag set.
_EXEC_REFUSED = re.compile(r"exec .*operation not permitted")


def working_launch(
    wanted: Launch, transports: Sequence[Transport], info: Mapping[str, Any]
) -> Launch:
    failures = []
    for transport in transports:
        launch = replace(wanted, transport=transport)
        try:
            return _with_scratch_alone_writable(launch, info)
        except SandboxUnavailable:
            raise
        except SandboxError as error:
            logger.info("The %s transport does not work here: %s", transport, error)
            failures.append(f"Over {transport}: {error}")
    said = "\n".join(failures)
    if other := _another_way(wanted, said):
        return working_launch(other, transports, info)
    raise SandboxUnavailable(f"A trial container failed.\n{said}\n{_remedy(said, info)}")


def _with_scratch_alone_writable(launch: Launch, info: Mapping[str, Any]) -> Launch:
    """Podman adds a /var/tmp, where a case could leave files and programs for the next."""
    if writable := probe(launch, info):
        launch = replace(launch, covered=tuple(writable))
        if writable := probe(launch, info):
            raise SandboxUnavailable(
                f"This Docker engine leaves {', '.join(writable)} writable in a read-only "
                "container. Remove its default mounts, or use --sandbox local."
            )
    return launch


def _another_way(launch: Launch, said: str) -> Launch | None:
    if launch.engine_bars_privileges and _EXEC_REFUSED.search(said):
        logger.info("The engine refuses no-new-privileges, so each container sets it itself")
        return replace(launch, engine_bars_privileges=False)
    if launch.limits_inodes and "nr_inodes" in said:
        logger.warning(
            "The engine refuses a limit on a tmpfs's number of files, as Podman does. In a sandbox "
            "it is bounded by the memory limit and the guest's own count alone."
        )
        return replace(launch, limits_inodes=False)
    return None


def _remedy(said: str, info: Mapping[str, Any]) -> str:
    if _EXEC_REFUSED.search(said):
        return (
            "AppArmor or SELinux keeps the engine from starting programs. If Docker is a snap, "
            "install it from apt instead. To do without, use --sandbox local."
        )
    if "Permission denied" in said and Transport.ATTACH not in said:
        return "SELinux may deny a container the socket. Set OPTGRADE_DOCKER_TRANSPORT=auto."
    if re.search("(?i)cgroup|controller", said) and (names := limits.disclaimed(info)):
        return f"This Docker engine says that it cannot limit {', '.join(names)}. {limits.REMEDY}"
    return "To do without, use --sandbox local."
