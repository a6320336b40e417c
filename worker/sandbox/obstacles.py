"""Why a worker cannot grade for now."""

from dataclasses import dataclass
from enum import StrEnum


class Cause(StrEnum):
    STARTING = "starting"
    BUILDING = "building"
    BUILD_FAILED = "build-failed"
    ENGINE_DOWN = "engine-down"
    SOCKET_DENIED = "socket-denied"
    UNUSABLE = "unusable"
    """The sandbox refuses this host, or its trial run fails."""
    UNKNOWN = "unknown"
    """The worker's word has not arrived."""


PASSING = (Cause.STARTING, Cause.BUILDING)
"""These end with nobody's help."""


@dataclass(frozen=True)
class Obstacle:
    cause: Cause
    sandbox: str = ""
    """The one that the worker wants, once it knows."""
    detail: str = ""
    advice: str = ""
