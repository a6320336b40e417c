"""A run's steps: waiting, running, then done or failed. Each is one conditional UPDATE."""

import json
from datetime import datetime, timedelta
from typing import Any, TypeVar

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now
from django.dispatch import Signal
from django.utils import timezone
from pydantic_core import PydanticSerializationError

from assignments.grading.models import (
    EFFECT,
    UNFINISHED,
    ContestScore,
    GradingRun,
    PracticeRun,
    QueuedRun,
    Run,
    RunState,
)
from assignments.grading.storing import queued_transaction
from assignments.prepared import prepared
from assignments.submissions.models import Submission
from worker.report import ContestResult, Report
from worker.showing.causes import causes_of

Queued = TypeVar("Queued", bound=QueuedRun)

# A killed worker's run is free again after this and one sweep, well within half a minute.
LEASE = timedelta(seconds=15)
MAX_FAULTS = 6
FIRST_PAUSE = timedelta(seconds=1)
# Longer than a submission that hangs everywhere takes, so a flood never gets ahead by waiting.
TURN_FOR_EACH_UPLOAD = timedelta(seconds=30)
READY = Q(state=RunState.WAITING) & (Q(held_until=None) | Q(held_until__lte=Now()))
LAPSED = Q(state=RunState.RUNNING, held_until__lt=Now())
grade_stored = Signal()
"""Sent with a `submission`, in the transaction that gives it a new grade."""


def next_turn(author_id: int) -> datetime:
    """A student's place in the queue: further back for each upload of theirs already in it."""
    return timezone.now() + TURN_FOR_EACH_UPLOAD * len(_uploads_in_queue(author=author_id))


def due() -> QuerySet[GradingRun]:
    """The runs that a worker may take, in order: uploads before regrades."""
    return GradingRun.objects.filter(READY).order_by("background", "turn", "id")


def practice_due() -> QuerySet[PracticeRun]:
    return PracticeRun.objects.filter(READY).order_by("turn", "id")


def count_due(most: int) -> int:
    """Of both kinds, counted no further than `most`."""
    gradings = due()[:most].count()
    return gradings + practice_due()[: most - gradings].count()


def someone_waits() -> bool:
    """Whether a person at a screen is waiting for a worker."""
    return due().filter(background=False).exists() or practice_due().exists()


def any_due() -> bool:
    return bool(_first_due() or _first_practice_due())


def count_running() -> int:
    running = Q(state=RunState.RUNNING)
    return GradingRun.objects.filter(running).count() + PracticeRun.objects.filter(running).count()


def lapsed() -> list[Run]:
    practice = PracticeRun.objects.filter(LAPSED).defer("content")
    return [*GradingRun.objects.filter(LAPSED), *practice]


@queued_transaction()
def claim(run_id: int) -> GradingRun | None:
    """Take a waiting run; None if it is another worker's, finished or unknown."""
    return _with_work(pk=run_id)[0] if take(_unguarded(GradingRun).filter(pk=run_id)) else None


@queued_transaction()
def claim_practice(run_id: int) -> PracticeRun | None:
    runs = PracticeRun.objects.filter(pk=run_id)
    return runs.select_related("assignment", "version").get() if take(runs) else None


def claim_next() -> Run | None:
    """Uploads, then practice, then regrades."""
    while True:
        run: Run | None
        run_id, yields = next(iter(_first_due()), (None, True))
        if yields and (practice_ids := _first_practice_due()):
            run = claim_practice(practice_ids[0])
        elif run_id:
            run = claim(run_id)
        else:
            return None
        if run:
            return run


def renew(run: QueuedRun) -> bool:
    return bool(held(run).update(held_until=Now() + LEASE))


def put_back(run: QueuedRun) -> bool:
    """For a worker with no sandbox. The run keeps its turn, and waits for as long as it takes."""
    return bool(held(run).update(state=RunState.WAITING, held_until=None))


def retry(run: QueuedRun, fault: str, *, pause: bool = True) -> bool:
    """After a fault of ours: wait for another try, each time longer, or fail after the last."""
    if run.faults + 1 >= MAX_FAULTS:
        return fail(run, fault)
    until = Now() + FIRST_PAUSE * 2**run.faults if pause else None
    return bool(held(run).update(state=RunState.WAITING, faults=F("faults") + 1, held_until=until))


def finish(run: Run, report: Report) -> bool:
    """Store the report of a claimed run; False if the claim has lapsed."""
    done = {"state": RunState.DONE, "report_json": _json_of(report), "finished_at": timezone.now()}
    if isinstance(run, PracticeRun):
        return bool(held(run).update(**done, content=b""))
    codes = dict.fromkeys(cause.finding.code for cause in causes_of(report.findings))
    codes |= {EFFECT + each.code: None for each in report.findings if each.code not in codes}
    outcome = {
        "score": report.score,
        "rejected": report.status == "rejected",
        "finding_codes": f" {' '.join(codes)} ",
        "sandbox": report.sandbox,
    }
    return _finish_grading(run, done | outcome, report.contest)


@queued_transaction()
def _finish_grading(run: GradingRun, fields: dict[str, Any], contest: ContestResult | None) -> bool:
    """The run becomes current, unless a newer one is or a restore has set it aside."""
    # A restore takes the same lock, so it comes wholly before this result or wholly after.
    [current] = _lock_current_run(submission=run.submission_id)
    counts = held(run, set_aside=False).update(**fields)
    if not (counts or held(run).update(**fields)):
        return False
    if contest:
        ContestScore.objects.create(
            run=run, digits=contest.digits, result_json=contest.model_dump_json()
        )
    if counts:
        if current < run.pk:
            Submission.objects.filter(pk=run.submission_id).update(current_run=run)
        grade_stored.send(sender=None, submission=run.submission)
    return True


def hold_results(submissions: QuerySet[Submission]) -> None:
    """Until the transaction ends. One order of locking rules out deadlock."""
    list(submissions.select_for_update().order_by("id").values_list("id"))


def fail(run: QueuedRun, fault: str) -> bool:
    """Record a fault of ours. It gives no score and replaces no earlier grade."""
    return bool(
        held(run).update(
            state=RunState.FAILED,
            fault=_encodable(fault).replace("\0", "?"),
            finished_at=timezone.now(),
        )
    )


def take(runs: QuerySet[Any]) -> int:
    return runs.filter(state=RunState.WAITING).update(
        state=RunState.RUNNING,
        claims=F("claims") + 1,
        started_at=timezone.now(),
        held_until=Now() + LEASE,
    )


def held(run: QueuedRun, **also: object) -> QuerySet[Any]:
    return _unguarded(type(run)).filter(
        pk=run.pk, state=RunState.RUNNING, claims=run.claims, **also
    )


@prepared
def _uploads_in_queue(author: int) -> QuerySet[GradingRun, tuple[int]]:
    own = GradingRun.objects.filter(state__in=UNFINISHED, submission__author=author)
    return own.filter(background=False).order_by().values_list("id")


@prepared
def _first_due() -> QuerySet[GradingRun, tuple[int, bool]]:
    return due().values_list("id", "background")[:1]


@prepared
def _first_practice_due() -> QuerySet[PracticeRun, int]:
    return practice_due().values_list("id", flat=True)[:1]


@prepared
def _with_work(pk: int) -> QuerySet[GradingRun]:
    return GradingRun.objects.filter(pk=pk).select_related("submission__assignment", "version")


@prepared
def _lock_current_run(submission: int) -> QuerySet[Submission, int]:
    locked = Submission.objects.filter(pk=submission).select_for_update()
    return locked.values_list("current_run", flat=True)


def _unguarded(model: type[Queued]) -> QuerySet[Queued]:
    """For a step that names an unfinished state, and so needs no query for finished runs first."""
    return QuerySet(model)


def _json_of(report: Report) -> str:
    try:
        return report.model_dump_json()
    except PydanticSerializationError:
        # The student's code has printed a lone surrogate. This way takes four times as long.
        return _encodable(json.dumps(report.model_dump(mode="json"), ensure_ascii=False))


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()
