"""What staff can read of regrades and runs. For anybody else there are none."""

from django.db.models import Count, F, Q, QuerySet
from django.db.models.functions import Abs

from assignments.accounts.models import User
from assignments.courses.permissions import reviewed_courses
from assignments.grading.models import UNFINISHED, GradingRun, RunState
from assignments.publishing.models import Assignment, tasks_among
from assignments.publishing.permissions import reviewed_assignment_ids
from assignments.regrading.models import Regrade
from assignments.submissions.models import Submission


def visible_regrades(viewer: User) -> QuerySet[Regrade]:
    """Newest first, each with its counts: total, unfinished, finished, failed, raised, lowered."""
    return (
        Regrade.objects.filter(assignment__course__in=reviewed_courses(viewer))
        .select_related("assignment__course", "requested_by", "version")
        .annotate(
            total=Count("runs"),
            unfinished=Count("runs", filter=Q(runs__state__in=UNFINISHED)),
            finished=F("total") - F("unfinished"),
            failed=Count("runs", filter=Q(runs__state=RunState.FAILED)),
            raised=Count("runs", filter=Q(runs__score__gt=F("runs__replaces__score"))),
            lowered=Count("runs", filter=Q(runs__score__lt=F("runs__replaces__score"))),
        )
        .order_by("-id")
    )


def count_outdated(submissions: QuerySet[Submission], assignment: Assignment) -> int:
    """Those graded on another version than their task's current one."""
    return sum(
        submissions.filter(assignment=task)
        .exclude(current_run__version=task.current_version_id)
        .count()
        for task in tasks_among([assignment])
    )


def visible_runs(viewer: User) -> QuerySet[GradingRun]:
    """Newest first. Files and reports are fetched only when read."""
    return (
        GradingRun.objects.filter(submission__assignment__in=reviewed_assignment_ids(viewer))
        .select_related("submission__author", "replaces", "version")
        .defer("report_json", "replaces__report_json", "submission__content")
    )


def results_of(viewer: User, regrade: Regrade) -> QuerySet[GradingRun]:
    """A regrade's runs with their `change` of score, the largest first."""
    return (
        visible_runs(viewer)
        .filter(regrade=regrade)
        .annotate(change=F("score") - F("replaces__score"))
        .order_by(Abs("change").desc(nulls_last=True), "id")
    )
