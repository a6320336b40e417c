"""A trial's steps in the queue. It goes back after each, so that it never holds an upload up."""

import json

from django.db import transaction
from django.db.models import F, Q
from django.db.models.functions import Now
from django.utils import timezone

from assignments.grading import queue, runs
from assignments.grading.models import RunState
from assignments.own_tasks.models import Tryout
from worker.tryout.outcome import Outcome

TRY_TASK = "optgrade.try_next"
_READY = Q(state=RunState.WAITING) & (Q(held_until=None) | Q(held_until__lte=Now()))
_LAPSED = Q(state=RunState.RUNNING, held_until__lt=Now())


def announce() -> None:
    queue.announce(task=TRY_TASK)


def enqueue(tryout: Tryout) -> Tryout:
    tryout.save()
    transaction.on_commit(announce)
    return tryout


def is_owed() -> bool:
    return Tryout.objects.filter(_READY | _LAPSED).exists()


def claim_next() -> Tryout | None:
    for left in Tryout.objects.filter(_LAPSED):
        runs.retry(left, "The worker stopped answering.", pause=False)
    for tryout in Tryout.objects.filter(_READY).select_related("own_task").order_by("turn")[:5]:
        taken = Tryout.objects.filter(_READY, pk=tryout.pk, claims=tryout.claims).update(
            state=RunState.RUNNING,
            claims=F("claims") + 1,
            started_at=timezone.now(),
            held_until=Now() + runs.LEASE,
        )
        if taken:
            tryout.claims += 1
            return tryout
    return None


def store(tryout: Tryout, outcome: Outcome) -> bool:
    """False if the claim has lapsed, or the trial has been replaced by another."""
    held = Tryout.objects.filter(pk=tryout.pk, state=RunState.RUNNING, claims=tryout.claims)
    now = timezone.now()
    return bool(
        held.update(
            state=RunState.DONE if outcome.is_finished else RunState.WAITING,
            report_json=json.dumps(outcome.model_dump(mode="json")),
            passed=outcome.passed,
            held_until=None,
            turn=now,
            finished_at=now if outcome.is_finished else None,
        )
    )
