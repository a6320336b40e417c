"""Which workers are alive. They say so in the database, so no page has to ask the broker."""

from datetime import timedelta

from django.utils import timezone

from assignments.grading.models import Worker

GONE_AFTER = timedelta(seconds=20)
FORGOTTEN_AFTER = timedelta(days=1)


def live_workers() -> list[Worker]:
    return list(Worker.objects.filter(seen_at__gte=timezone.now() - GONE_AFTER))


def beat(name: str, sandbox: str, slots: int) -> None:
    now = timezone.now()
    Worker.objects.update_or_create(
        name=name, defaults={"sandbox": sandbox, "slots": slots, "seen_at": now}
    )
    Worker.objects.filter(seen_at__lt=now - FORGOTTEN_AFTER).delete()


def leave(name: str) -> None:
    Worker.objects.filter(name=name).delete()
