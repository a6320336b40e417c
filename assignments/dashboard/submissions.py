"""A course's submissions, filtered."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.permissions import require_staff
from assignments.dashboard.newest_first import NewestFirst, Rows
from assignments.dashboard.scope import enrolled, graded, latest_graded, submitted_to
from assignments.dashboard.search import find_students
from assignments.grading.models import EFFECT, RunState
from assignments.publishing.models import Assignment
from assignments.submissions.models import Credit, Submission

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
) -> Sequence[int]:
    """Their ids, newest first: paging through bare ids stays quick far down a long list."""
    require_staff(viewer, course)
    tasks = [a for a in course.assignments.coded() if assignment in (None, a.pk, a.part_of_id)]
    alone, in_labs = ([a for a in tasks if bool(a.part_of_id) == kind] for kind in (False, True))
    own, shared = submitted_to(alone), submitted_to(in_labs)
    # As lists: the planner cannot guess how many a search finds, and a wrong guess takes seconds.
    wanted = [] if author is None else [[author]]
    if search:
        wanted.append(list(find_students(viewer, course, search).values_list("user", flat=True)))
    for people in wanted:
        own, shared = own.filter(author__in=people), _work_of(shared, in_labs, people)
    if not latest:
        parts = [own, shared] if wanted else [submitted_to(tasks)]
        return NewestFirst([Rows(_in_state(_with_finding(x, finding), state)) for x in parts])
    if state not in ("", RunState.DONE):
        return []
    last, *last_in_labs = latest_graded(course, tasks)
    for people in wanted:
        last = last.filter(author__in=people)
    known: set[int] = set()
    for each in last_in_labs:
        known = _ids_among(each, _with_finding(shared, finding) if wanted or finding else None)
    if finding:
        return sorted(known | _ids_among(last, _with_finding(own, finding)), reverse=True)
    return NewestFirst([Rows(_unsurpassed(course, own, alone), last.values("last"))], list(known))


def _work_of(
    found: QuerySet[Submission], tasks: list[Assignment], people: list[int]
) -> QuerySet[Submission]:
    """A team's upload is the work of each member."""
    labs = {each.part_of_id for each in tasks}
    credits = Credit.objects.filter(assignment__in=labs, person__in=people)
    return found.filter(Q(author__in=people) | Q(lab_upload__in=credits.values("upload")))


def _with_finding(found: QuerySet[Submission], finding: str) -> QuerySet[Submission]:
    if not finding:
        return found
    code = f"{finding.lower()} "
    return found.filter(
        Q(current_run__finding_codes__contains=f" {code}")
        | Q(current_run__finding_codes__contains=f" {EFFECT}{code}")
    )


def _in_state(found: QuerySet[Submission], state: str) -> QuerySet[Submission]:
    if state == RunState.DONE:
        return graded(found)
    return found.filter(current_run__state=state) if state else found


def _ids_among(latest: QuerySet[Any, Any], found: QuerySet[Submission] | None) -> set[int]:
    """Read once, where a count and a page would each do all the grouping."""
    ids = latest.values_list("last", flat=True)
    return set(ids if found is None else found.filter(pk__in=ids).values_list("pk", flat=True))


def _unsurpassed(
    course: Course, found: QuerySet[Submission], tasks: list[Assignment]
) -> QuerySet[Submission]:
    """`latest_graded` for single tasks, asked row by row, so that a page needs only its own."""
    same = {name: OuterRef(name) for name in ("assignment", "author")}
    later = graded(submitted_to(tasks)).filter(pk__gt=OuterRef("pk"), **same)
    return graded(found).filter(~Exists(later), author__in=enrolled(course).values("user"))


def loaded(page: Iterable[int]) -> list[Submission]:
    """One page of `find_submissions`, without the files and reports."""
    return list(
        Submission.objects.filter(pk__in=list(page))
        .select_related("author", "assignment__course", "assignment__part_of", "current_run")
        .defer("content", "current_run__report_json")
        .order_by("-id")
    )
