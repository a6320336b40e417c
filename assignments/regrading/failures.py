"""The submissions that a fault of ours has left without their grade."""

from collections import Counter
from collections.abc import Sequence

from django.db.models import F, Q, QuerySet

from assignments.courses.models import Course
from assignments.grading.models import UNFINISHED, GradingRun, RunState
from assignments.publishing.models import Assignment, tasks_among
from assignments.submissions.models import Submission


def failed_in(assignments: Sequence[Assignment]) -> QuerySet[Submission]:
    """With no score, or with the old one because a regrade's run failed; and not queued again."""
    unreplaced = Q(replaces=F("submission__current_run"), set_aside=False, regrade__undone_at=None)
    failed = GradingRun.objects.filter(
        Q(submission__current_run=F("pk")) | unreplaced,
        state=RunState.FAILED,
        submission__assignment__in=tasks_among(assignments),
    )
    queued = GradingRun.objects.filter(state__in=UNFINISHED, set_aside=False)
    found = Submission.objects.filter(pk__in=failed.values("submission"))
    return found.exclude(pk__in=queued.values("submission"))


def failures_by_assignment(course: Course) -> dict[Assignment, int]:
    """In the course's order, for the single tasks and labs that have any."""
    marked = list(course.assignments.marked().defer("statements"))
    rows = failed_in(marked).order_by().values_list("assignment__part_of", "assignment")
    counts = Counter(lab or task for lab, task in rows)
    return {each: counts[each.pk] for each in marked if counts[each.pk]}
