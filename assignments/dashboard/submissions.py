"""A course's submissions, filtered."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.permissions import require_staff
from assignments.dashboard.newest_first import NewestFirst, Rows
from assignments.dashboard.scope import UNGRADED, enrolled, graded, latest_graded, submitted_to
from assignments.dashboard.search import find_students
from assignments.grading.models import EFFECT, RunState
from assignments.long_lists import SHORT, among
from assignments.publishing.models import Assignment
from assignments.submissions.models import Credit, Submission

STATES = [
    (RunState.WAITING.value, _("Waiting")),
    (RunState.RUNNING.value, _("Running")),
    (RunState.DONE.value, _("Graded")),
    (RunState.FAILED.value, _("Not counted")),
]
# Among so many of the newest submissions a first page is looked for, before all are read.
REACHES = (1_500, 20_000)


@dataclass(frozen=True)
class Newest(Sequence[int]):
    """The start of a list that was not counted. There may be older ones."""

    ids: list[int]

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, index: Any) -> Any:
        return self.ids[index]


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
    enough: int | None = None,
) -> Sequence[int]:
    """Their ids, newest first: paging through bare ids stays quick far down a long list.

    Where counting them is costly, more than `enough` of the `Newest` may stand for all.
    """
    require_staff(viewer, course)
    tasks = [a for a in course.assignments.coded() if assignment in (None, a.pk, a.part_of_id)]
    alone, in_labs = ([a for a in tasks if bool(a.part_of_id) == kind] for kind in (False, True))
    own, shared = submitted_to(alone), submitted_to(in_labs).filter(lab_upload__isnull=False)
    # As lists: the planner cannot guess how many a search finds, and a wrong guess takes seconds.
    wanted = []
    if author is not None:
        wanted.append(list(User.objects.filter(pk=author).values_list("pk", flat=True)))
    if search:
        wanted.append(list(find_students(viewer, course, search).values_list("user", flat=True)))
    for people in wanted:
        own, shared = own.filter(among("author", people)), _work_of(shared, in_labs, people)
    if latest and state not in ("", RunState.DONE):
        return []
    parts = [own, shared] if wanted else [submitted_to(tasks)]
    parts = [_in_state(_with_finding(each, finding), state) for each in parts]
    is_costly = latest or finding or state == RunState.DONE or any(len(x) > SHORT for x in wanted)
    if enough and is_costly and author is None and len(tasks) > 1:
        lasts = latest_graded(course, tasks) if latest else None
        if newest := _newest(tasks, parts, lasts, enough):
            return newest
    if not latest:
        return NewestFirst([Rows(each) for each in parts])
    known: set[int] = set()
    if in_labs:
        narrowed = _with_finding(shared, finding) if wanted or finding else None
        known = _ids_among(latest_graded(course, in_labs)[-1], narrowed)
    if finding:
        found = _unsurpassed(course, _with_finding(own, finding), submitted_to(alone))
        return sorted([*known, *found.values_list("pk", flat=True)], reverse=True)
    rows = Rows(
        _unsurpassed(course, own, Submission.objects.all()),
        partial(_count_unsurpassed, course, own),
    )
    return NewestFirst([rows], list(known))


def _newest(
    tasks: list[Assignment],
    parts: list[QuerySet[Submission]],
    lasts: list[QuerySet[Any, Any]] | None,
    enough: int,
) -> Newest | None:
    """Whatever supersedes one of the newest submissions is among them too."""
    everything = submitted_to(tasks).order_by("-id").values_list("id", flat=True)
    for reach in (each for each in REACHES if each > enough):
        floor = everything[reach:].first()
        if floor is None:
            break
        found = {pk for x in parts for pk in x.filter(pk__gt=floor).values_list("pk", flat=True)}
        if not found:
            break
        if lasts is not None:
            recent = (x.filter(pk__gt=floor).values_list("last", flat=True) for x in lasts)
            found &= {pk for each in recent for pk in each}
        if len(found) > enough:
            return Newest(sorted(found, reverse=True))
    return None


def _work_of(
    found: QuerySet[Submission], tasks: list[Assignment], people: list[int]
) -> QuerySet[Submission]:
    """A team's upload is the work of each member."""
    labs = {each.part_of_id for each in tasks}
    credits = Credit.objects.filter(among("person", people), assignment__in=labs)
    return found.filter(among("author", people) | Q(lab_upload__in=credits.values("upload")))


def _with_finding(found: QuerySet[Submission], finding: str) -> QuerySet[Submission]:
    if not finding:
        return found
    code = f"{finding.lower()} "
    return found.filter(
        # This rules out most rows with one search in place of two.
        Q(current_run__finding_codes__contains=code),
        Q(current_run__finding_codes__contains=f" {code}")
        | Q(current_run__finding_codes__contains=f" {EFFECT}{code}"),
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
    course: Course, found: QuerySet[Submission], among: QuerySet[Submission]
) -> QuerySet[Submission]:
    """`latest_graded` for single tasks, asked row by row, so that a page needs only its own.

    Narrowing `among` spares a whole list the other courses' rows, but slows the look-up of one.
    """
    same = {name: OuterRef(name) for name in ("assignment", "author")}
    later = graded(among).filter(pk__gt=OuterRef("pk"), **same)
    return graded(found).filter(~Exists(later), author__in=enrolled(course).values("user"))


def _count_unsurpassed(course: Course, found: QuerySet[Submission]) -> int:
    """One for each task that a student has tried, less the few with nothing graded."""
    by_student, pair = Q(author__in=enrolled(course).values("user")), ("assignment", "author")
    tried = found.values(*pair).distinct().aggregate(n=Count("author", filter=by_student))["n"]
    has_graded = Submission.objects.filter(
        current_run__state=RunState.DONE, **{name: OuterRef(name) for name in pair}
    )
    waiting = found.filter(by_student, ~Exists(has_graded), current_run__state__in=UNGRADED)
    return int(tried) - waiting.values(*pair).distinct().count()


def loaded(page: Iterable[int]) -> list[Submission]:
    """One page of `find_submissions`, without the files and reports."""
    return list(
        Submission.objects.filter(pk__in=list(page))
        .select_related("author", "assignment__course", "assignment__part_of", "current_run")
        .defer("content", "current_run__report_json")
        .order_by("-id")
    )
