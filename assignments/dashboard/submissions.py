"""A course's submissions, filtered."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.permissions import require_staff
from assignments.dashboard.scope import graded, latest_graded
from assignments.dashboard.search import find_students
from assignments.grading.models import EFFECT, RunState
from assignments.publishing.models import Assignment
from assignments.submissions.models import CREDITED, Submission

STATES = [
    (RunState.WAITING.value, _("Waiting")),
    (RunState.RUNNING.value, _("Running")),
    (RunState.DONE.value, _("Graded")),
    (RunState.FAILED.value, _("Not counted")),
]


def find_submissions(
    viewer: User,
    course: Course,
    *,
    assignment: int | None = None,
    author: int | None = None,
    search: str = "",
    finding: str = "",
    state: str = "",
    latest: bool = False,
) -> QuerySet[Submission, int]:
    """Their ids, newest first: paging through bare ids stays quick far down a long list."""
    require_staff(viewer, course)
    assignments = [a for a in course.assignments.all() if assignment in (None, a.pk, a.part_of_id)]
    found = Submission.objects.filter(assignment__in=assignments)
    if latest:
        alone, *in_labs = latest_graded(course, assignments)
        found = found.filter(pk__in=_ids(alone, *in_labs)) if in_labs else alone
    if author is not None:
        found = _work_of(found, assignments, User.objects.filter(pk=author).values("pk"))
    if search:
        found = _work_of(found, assignments, find_students(viewer, course, search).values("user"))
    if finding:
        found = found.filter(
            Q(current_run__finding_codes__contains=f" {finding.lower()} ")
            | Q(current_run__finding_codes__contains=f" {EFFECT}{finding.lower()} ")
        )
    if state == RunState.DONE:
        found = graded(found)
    elif state:
        found = found.filter(current_run__state=state)
    return found.order_by("-id").values_list("id", flat=True)


def _work_of(
    found: QuerySet[Submission], assignments: list[Assignment], people: QuerySet[Any, Any]
) -> QuerySet[Submission]:
    """A team's upload is the work of each member."""
    if not (in_labs := [each for each in assignments if each.part_of_id]):
        return found.filter(author__in=people)
    own = Submission.objects.filter(assignment__in=assignments, author__in=people)
    shared = Submission.objects.filter(assignment__in=in_labs, **{f"{CREDITED}__in": people})
    return found.filter(pk__in=_ids(own, shared))


def _ids(first: QuerySet[Submission], *others: QuerySet[Submission]) -> QuerySet[Any, Any]:
    """As a union, in which each part has an index of its own."""
    return first.order_by().values("pk").union(*(each.order_by().values("pk") for each in others))


def loaded(page: Iterable[int]) -> list[Submission]:
    """One page of `find_submissions`, without the files and reports."""
    return list(
        Submission.objects.filter(pk__in=list(page))
        .select_related("author", "assignment__course", "assignment__part_of", "current_run")
        .defer("content", "current_run__report_json")
        .order_by("-id")
    )
