"""A comparison's steps in the queue. As for a run, each is one conditional UPDATE."""

from datetime import timedelta

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from assignments.grading import queue
from assignments.grading.models import RunState
from assignments.similarity.models import Comparison

COMPARE_TASK = "optgrade.compare_next"
# Also the task's time limit, so the lease needs no renewing.
LEASE = timedelta(minutes=5)
MOST_CLAIMS = 3


def announce() -> None:
    queue.announce(task=COMPARE_TASK)


def due() -> QuerySet[Comparison]:
    lapsed = Q(state=RunState.RUNNING, held_until__lt=Now())
    return Comparison.objects.filter(Q(state=RunState.WAITING) | lapsed).order_by("id")


def claim_next() -> Comparison | None:
    due().filter(claims__gte=MOST_CLAIMS).update(state=RunState.FAILED, finished_at=timezone.now())
    for job in due().select_related("assignment")[:1]:
        mine = due().filter(pk=job.pk, claims=job.claims)
        if mine.update(state=RunState.RUNNING, claims=F("claims") + 1, held_until=Now() + LEASE):
            job.claims += 1
            return job
    return None


def finish(job: Comparison, result_json: str) -> None:
    _held(job).update(state=RunState.DONE, result_json=result_json, finished_at=timezone.now())


def put_back(job: Comparison) -> None:
    _held(job).update(state=RunState.WAITING, held_until=None)


def _held(job: Comparison) -> QuerySet[Comparison]:
    return Comparison.objects.filter(pk=job.pk, state=RunState.RUNNING, claims=job.claims)
