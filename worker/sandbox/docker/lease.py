"""Tells a live worker's containers from a dead one's, through the engine alone.

Workers that are containers themselves share no files or process ids. So a worker keeps renaming
its container to `NAME.EXPIRY`: the name is the only text on a container that can change.
"""

import threading
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from email.utils import parsedate_to_datetime
from typing import Any

from docker import APIClient
from docker.errors import APIError

from worker.sandbox.docker.engine import FAULTS, connect

LABEL = "optgrade.sandbox"
"""On every container. Its value is the expiry of the first lease."""

LEASE_SECONDS = 15
RENEW_SECONDS = 3.0


def new_expiry(api: APIClient) -> int:
    return _engine_time(api) + LEASE_SECONDS


@contextmanager
def renewed(container_id: str, name: str) -> Iterator[None]:
    released = threading.Event()

    def renew() -> None:
        while not released.wait(RENEW_SECONDS):
            with suppress(*FAULTS), connect(timeout=LEASE_SECONDS) as api:
                api.rename(container_id, f"{name}.{new_expiry(api)}")

    thread = threading.Thread(target=renew, daemon=True)
    thread.start()
    try:
        yield
    finally:
        released.set()
        # A renaming that overlaps the removal can make the engine fail it halfway.
        thread.join()


def sweep_containers(api: APIClient, in_use: Collection[str]) -> None:
    """Remove those whose lease has lapsed, in any state, except the ones named in `in_use`."""
    # Read first, so that a slow listing makes no lease look older than it is.
    now = _engine_time(api)
    for container in api.containers(all=True, filters={"label": LABEL}):
        name, expiry = _lease(container)
        if expiry < now and name not in in_use:
            with suppress(APIError):  # Another worker may be removing it.
                api.remove_container(container["Id"], force=True, v=True)


def _lease(container: Mapping[str, Any]) -> tuple[str, float]:
    name, _, renewal = (container["Names"] or [""])[0].lstrip("/").partition(".")
    expiry = renewal or container["Labels"][LABEL]
    return name, int(expiry) if expiry.isdecimal() else float("inf")


def _engine_time(api: APIClient) -> int:
    """One clock for all workers, whatever their own say."""
    date = api.get(f"{api.base_url}/_ping", timeout=api.timeout).headers.get("Date")
    return int(parsedate_to_datetime(date).timestamp() if date else time.time())
