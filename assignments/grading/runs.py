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


@transaction.atomic
def finish(run: GradingRun, report: Report) -> bool:
    """Store the report of a claimed run and make it current; False if the claim has lapsed."""
    stored = _held(run).update(
        state=RunState.DONE,
        report_json=_encodable(json.dumps(report.model_dump(mode="json"), ensure_ascii=False)),
        score=report.score,
        rejected=report.status == "rejected",
        finding_codes=f" {' '.join(dict.fromkeys(each.code for each in report.findings))} ",
        sandbox=report.sandbox,
        finished_at=timezone.now(),
    )
    if stored:
        older = Submission.objects.filter(pk=run.submission_id, current_run__lt=run.pk)
        older.update(current_run=run)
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
