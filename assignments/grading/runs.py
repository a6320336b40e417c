"""A run's steps: waiting, running, then done or failed. Each is one conditional UPDATE."""

import json

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from assignments.models import GradingRun, RunState, Submission
from worker.report import Report


@transaction.atomic
def claim(run_id: int) -> GradingRun | None:
    """Take a waiting run; None if it is another worker's, finished or unknown."""
    runs = GradingRun.objects.filter(pk=run_id)
    taken = runs.filter(state=RunState.WAITING).update(
        state=RunState.RUNNING, claims=F("claims") + 1, started_at=timezone.now()
    )
    return runs.select_related("submission__assignment", "version").get() if taken else None


def claim_oldest_upload() -> GradingRun | None:
    """Take the longest-waiting run that is not background work; None if there is none."""
    uploads = GradingRun.objects.filter(state=RunState.WAITING, background=False).order_by("id")
    while run_id := uploads.values_list("id", flat=True).first():
        if run := claim(run_id):
            return run
    return None


@transaction.atomic
def finish(run: GradingRun, report: Report) -> bool:
    """Store the report of a claimed run; False if the claim has lapsed.

    The run becomes current, unless a newer one is or a restore has set it aside.
    """
    submission = Submission.objects.filter(pk=run.submission_id)
    # A restore takes the same lock, so it comes wholly before this result or wholly after.
    submission.select_for_update().values_list("pk").get()
    stored = _held(run).update(
        state=RunState.DONE,
        report_json=_encodable(json.dumps(report.model_dump(mode="json"), ensure_ascii=False)),
        score=report.score,
        rejected=report.status == "rejected",
        finding_codes=f" {' '.join(dict.fromkeys(each.code for each in report.findings))} ",
        sandbox=report.sandbox,
        finished_at=timezone.now(),
    )
    if stored and GradingRun.objects.filter(pk=run.pk, set_aside=False).exists():
        submission.filter(current_run__lt=run.pk).update(current_run=run)
    return bool(stored)


def fail(run: GradingRun, fault: str) -> bool:
    """Record a fault of ours. It gives no score and replaces no earlier grade."""
    return bool(
        _held(run).update(
            state=RunState.FAILED,
            fault=_encodable(fault).replace("\0", "?"),
            finished_at=timezone.now(),
        )
    )


def _held(run: GradingRun) -> QuerySet[GradingRun]:
    return GradingRun.objects.filter(pk=run.pk, state=RunState.RUNNING, claims=run.claims)


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()
