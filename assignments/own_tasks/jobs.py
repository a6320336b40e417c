"""A trial's steps in the queue. It goes back after each, so that it never holds an upload up."""

import json

from django.db import transaction
from django.utils import timezone

from assignments.grading import queue, runs
from assignments.grading.models import RunState
from assignments.own_tasks.models import Tryout
from worker.tryout.outcome import Outcome

TRY_TASK = "optgrade.try_next"


def announce() -> None:
    queue.announce(task=TRY_TASK)


def enqueue(tryout: Tryout) -> Tryout:
    tryout.save()
    transaction.on_commit(announce)
    return tryout


def is_owed() -> bool:
    return Tryout.objects.filter(runs.READY | runs.LAPSED).exists()


def claim_next() -> Tryout | None:
    for left in Tryout.objects.filter(runs.LAPSED):
        runs.retry(left, "The worker stopped answering.", pause=False)
    ready = Tryout.objects.filter(runs.READY)
    for tryout in ready.select_related("own_task").order_by("turn")[:5]:
        if runs.take(ready.filter(pk=tryout.pk, claims=tryout.claims)):
            tryout.claims += 1
            return tryout
    return None


def store(tryout: Tryout, outcome: Outcome) -> bool:
    """False if the claim has lapsed, or the trial has been replaced by another."""
    now = timezone.now()
    return bool(
        runs.held(tryout).update(
            state=RunState.DONE if outcome.is_finished else RunState.WAITING,
            report_json=json.dumps(outcome.model_dump(mode="json")),
            passed=outcome.passed,
            held_until=None,
            turn=now,
            finished_at=now if outcome.is_finished else None,
        )
    )
