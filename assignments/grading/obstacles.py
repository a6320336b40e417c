"""Why live workers cannot grade. That they cannot is in the database; the reason is in the broker,
where it is renewed with each sign of life and may be lost with no harm."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext_lazy as _
from pydantic import TypeAdapter, ValidationError

from assignments.grading.broker import FAULTS, broker_client
from assignments.grading.presence import GONE_AFTER, live_workers
from worker.sandbox.obstacles import Cause, Obstacle

SUMMARIES = {
    Cause.STARTING: _("It is starting."),
    Cause.BUILDING: _("The sandbox image is being built."),
    Cause.BUILD_FAILED: _("The sandbox image could not be built."),
    Cause.ENGINE_DOWN: _("The Docker engine does not answer."),
    Cause.SOCKET_DENIED: _("Access to the Docker engine’s socket is denied."),
    Cause.UNUSABLE: _("The sandbox does not work on its host."),
    Cause.UNKNOWN: _("It has no sandbox. Its log says why."),
}
_FORM = TypeAdapter(Obstacle)


@dataclass(frozen=True)
class WorkerState:
    name: str
    sandbox: str
    """Blank while it cannot grade."""
    slots: int
    seen_at: datetime
    obstacle: Obstacle | None

    @property
    def can_grade(self) -> bool:
        return self.obstacle is None

    @property
    def wanted_sandbox(self) -> str:
        return self.obstacle.sandbox if self.obstacle else self.sandbox

    @property
    def summary(self) -> str:
        return str(SUMMARIES[self.obstacle.cause]) if self.obstacle else ""


def worker_states() -> list[WorkerState]:
    """Of the live workers. The broker is asked only if one of them cannot grade."""
    workers = live_workers()
    told = _told([worker.name for worker in workers if not worker.sandbox])
    return [
        WorkerState(each.name, each.sandbox, each.slots, each.seen_at, told.get(each.name))
        for each in workers
    ]


def tell(name: str, obstacle: Obstacle) -> None:
    with suppress(*FAULTS), broker_client() as client:
        client.set(_key(name), _FORM.dump_json(obstacle), ex=GONE_AFTER)


def _told(names: Sequence[str]) -> dict[str, Obstacle]:
    told = dict.fromkeys(names, Obstacle(Cause.UNKNOWN))
    if not names:
        return told
    with suppress(*FAULTS), broker_client() as client:
        for name, stored in zip(names, client.mget(map(_key, names)), strict=True):
            # A newer worker may name a cause that is not known here.
            with suppress(ValidationError):
                told[name] = _FORM.validate_json(stored or b"")
    return told


def _key(name: str) -> str:
    return f"optgrade:obstacle:{name}"
