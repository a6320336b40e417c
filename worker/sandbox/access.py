"""Tells an engine's socket that refuses this process from an engine that is down."""

import os
import socket
import stat
from contextlib import suppress

from worker.sandbox.obstacles import Cause, Obstacle

DEFAULT_HOST = "unix:///var/run/docker.sock"
CONNECT_SECONDS = 2
_SELINUX = (
    "If `getenforce` on the host prints Enforcing, give the worker's container the security option "
    "label=disable, as docker/services.yml does. Do not relabel the socket."
)


def socket_denial() -> Obstacle | None:
    """With the likely cause and its remedy. None unless access is what fails."""
    scheme, _, place = (os.environ.get("DOCKER_HOST") or DEFAULT_HOST).partition("://")
    if scheme != "unix" or os.name != "posix":
        return None
    path = f"/{place.lstrip('/')}"
    with suppress(OSError), socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(CONNECT_SECONDS)
        try:
            connection.connect(path)
        except PermissionError:
            why, advice = _explained(path)
            detail = f"Access to the Docker engine's socket {path} is denied. {why}"
            return Obstacle(Cause.SOCKET_DENIED, "docker", detail, advice)
    return None


def _explained(path: str) -> tuple[str, str]:
    user = os.geteuid()
    try:
        found = os.stat(path)
    except PermissionError:
        return (
            f"User {user} may not even look at it: a folder above it is closed, or SELinux denies.",
            f"Run optgrade as the user who owns the engine. {_SELINUX}",
        )
    if found.st_mode & _write_bit(found):
        return f"Its mode admits user {user}, so SELinux is the likely cause.", _SELINUX
    if not found.st_mode & stat.S_IWGRP:
        return (
            f"Its mode, {stat.filemode(found.st_mode)}, admits neither user {user} nor a group.",
            f"Run optgrade as its owner, user {found.st_uid}, or give it a group and mode 660.",
        )
    group = _group_name(found.st_gid)
    return (
        f"The likely cause is that user {user} is not in its group, {group}.",
        f"Run `sudo usermod -aG {group} USER`, then sign in again and restart optgrade. "
        f'For a container, set `group_add: ["{found.st_gid}"]`.',
    )


def _write_bit(found: os.stat_result) -> int:
    """The one that applies to this process."""
    if found.st_uid == os.geteuid():
        return stat.S_IWUSR
    return stat.S_IWGRP if found.st_gid in (os.getegid(), *os.getgroups()) else stat.S_IWOTH


def _group_name(number: int) -> str:
    import grp  # Windows has none.

    try:
        return grp.getgrgid(number).gr_name
    except KeyError:
        return str(number)
