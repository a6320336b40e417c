"""Which workers are alive. They say so in the database, so no page has to ask the broker."""

from datetime import datetime, timedelta

from django.utils import timezone

from assignments.grading.models import Worker

GONE_AFTER = timedelta(seconds=20)
FORGOTTEN_AFTER = timedelta(days=1)
# Most reports are ready sooner, and their pages need not ask about the workers.
USUAL_WAIT = timedelta(seconds=5)


def live_workers() -> list[Worker]:
    return list(Worker.objects.filter(seen_at__gte=timezone.now() - GONE_AFTER))


def is_paused_for(waiting_since: datetime) -> bool:
    """Whether to tell somebody who waits that no worker can grade."""
    if timezone.now() - waiting_since < USUAL_WAIT:
        return False
    return not any(worker.sandbox for worker in live_workers())


def beat(name: str, sandbox: str, slots: int) -> None:
    """`sandbox` is blank while the worker cannot grade."""
    now = timezone.now()
    Worker.objects.update_or_create(
        name=name, defaults={"sandbox": sandbox, "slots": slots, "seen_at": now}
    )
    Worker.objects.filter(seen_at__lt=now - FORGOTTEN_AFTER).delete()


def leave(name: str) -> None:
    Worker.objects.filter(name=name).delete()
