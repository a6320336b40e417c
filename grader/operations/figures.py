"""The state of grading over all courses, from indexes and the newest rows alone."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Count, F, Min
from django.utils import timezone

from assignments.grading.models import UNFINISHED, GradingRun, PracticeRun, RunState

UPLOADS, PRACTICE, REGRADES = "uploads", "practice", "regrades"
RECENT = timedelta(minutes=15)
RECENT_RUNS = 1000


@dataclass
class Queue:
    waiting: int = 0
    running: int = 0
    oldest_wait: float = 0.0


@dataclass(frozen=True)
class Timing:
    queue: str
    waited: float
    graded: float


def queues() -> dict[str, Queue]:
    found = {UPLOADS: Queue(), REGRADES: Queue()}
    groups = GradingRun.objects.filter(state__in=UNFINISHED).values("background", "state")
    for group in groups.annotate(count=Count("id"), oldest=Min("created_at")):
        queue = found[_queue_name(group["background"])]
        if group["state"] == RunState.WAITING:
            queue.waiting = group["count"]
            queue.oldest_wait = _seconds(timezone.now() - group["oldest"])
        else:
            queue.running = group["count"]
    return found


def practice_queue() -> Queue:
    waiting = PracticeRun.objects.filter(state=RunState.WAITING)
    found = waiting.aggregate(count=Count("id"), oldest=Min("created_at"))
    return Queue(
        waiting=found["count"],
        running=PracticeRun.objects.filter(state=RunState.RUNNING).count(),
        oldest_wait=_seconds(timezone.now() - found["oldest"]) if found["oldest"] else 0.0,
    )


def runs_by_state() -> dict[str, int]:
    return {state: GradingRun.objects.filter(state=state).count() for state in RunState.values}


def ungraded_submissions() -> int:
    """How many a fault of ours has left without a grade."""
    return GradingRun.objects.filter(state=RunState.FAILED, submission__current_run=F("pk")).count()


def retried_runs() -> int:
    """How many unfinished runs have met a fault and are being tried again."""
    return GradingRun.objects.filter(state__in=UNFINISHED, faults__gt=0).count()


def recent_timings() -> list[Timing]:
    """Of the newest runs that are done, those that finished lately."""
    # Asked for by its state, SQLite would fetch every done run through that index and sort them.
    done = GradingRun.objects.exclude(state__in=[*UNFINISHED, RunState.FAILED]).order_by("-id")
    practised = PracticeRun.objects.filter(state=RunState.DONE)
    times = ("created_at", "started_at", "finished_at")
    rows: list[tuple[str, datetime, datetime | None, datetime | None]] = [
        (_queue_name(row[0]), *row[1:])
        for row in done.values_list("background", *times)[:RECENT_RUNS]
    ]
    rows += [(PRACTICE, *row) for row in practised.values_list(*times)[:RECENT_RUNS]]
    since = timezone.now() - RECENT
    return [
        Timing(queue, _seconds(started - created), _seconds(finished - started))
        for queue, created, started, finished in rows
        if started and finished and finished >= since
    ]


def _queue_name(background: bool) -> str:
    return REGRADES if background else UPLOADS


def _seconds(span: timedelta) -> float:
    # The two ends may come from the clocks of two hosts.
    return max(0.0, span.total_seconds())
