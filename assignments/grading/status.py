"""The grading queue at a glance."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Count, F, Min, Q
from django.utils import timezone

from assignments.courses.models import Course
from assignments.grading.models import UNFINISHED, GradingRun, RunState
from assignments.grading.obstacles import WorkerState, worker_states


@dataclass(frozen=True)
class QueueStatus:
    waiting: int
    running: int
    background: int
    """How many of the waiting runs yield to uploads."""
    oldest_wait: timedelta | None
    failed: int
    """Submissions that a fault of ours has left without a grade."""
    workers: Sequence[WorkerState]
    """The live ones, which all courses share."""

    @property
    def paused(self) -> bool:
        return not any(worker.can_grade for worker in self.workers)


def queue_status(course: Course) -> QueueStatus:
    """The caller checks that the viewer is of the course's staff."""
    runs = GradingRun.objects.filter(submission__assignment__course=course)
    waiting = Q(state=RunState.WAITING)
    counts = runs.filter(state__in=UNFINISHED).aggregate(
        waiting=Count("id", filter=waiting),
        running=Count("id", filter=~waiting),
        yielding=Count("id", filter=waiting & Q(background=True)),
        oldest=Min("created_at", filter=waiting),
    )
    return QueueStatus(
        waiting=counts["waiting"],
        running=counts["running"],
        background=counts["yielding"],
        oldest_wait=timezone.now() - counts["oldest"] if counts["oldest"] else None,
        failed=runs.filter(state=RunState.FAILED, submission__current_run=F("pk")).count(),
        workers=worker_states(),
    )
