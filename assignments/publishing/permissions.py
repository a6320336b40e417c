"""Who may see an assignment."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.models import Enrolment
from assignments.courses.permissions import opened_by, reviewed_courses, visible_courses
from assignments.prepared import prepared
from assignments.publishing.models import Assignment, AssignmentQuerySet


def visible_assignments(user: User) -> AssignmentQuerySet:
    """Those with a task."""
    return visible_of_any_kind(user).coded()


def visible_marked(user: User) -> AssignmentQuerySet:
    """Those with a deadline and a mark."""
    return visible_of_any_kind(user).marked()


def visible_of_any_kind(user: User) -> AssignmentQuerySet:
    """Drafts and scheduled assignments exist for staff alone."""
    released = Q(course__in=visible_courses(user), published_at__lte=timezone.now())
    withheld = Exists(withheld_from(user).filter(pk=Coalesce(OuterRef("part_of"), OuterRef("pk"))))
    visible = (released & ~Q(withheld)) | Q(course__in=reviewed_courses(user))
    return Assignment.objects.filter(visible).select_related("course")


def plainly_visible(user: User, path: str = "") -> dict[str, object]:
    """The lookups of the usual part of `visible_of_any_kind`: released, and set for everyone.

    They need no subquery and can be `prepared`, so a search for one row tries them first.
    """
    plain = {"published_at__lte": timezone.now(), "only_chosen": False, "part_of": None}
    lookups = plain | opened_by(user, "course__enrolments__")
    return {path + name: value for name, value in lookups.items()}


def plain_task(user: User, pk: int) -> Assignment | None:
    """If it is `plainly_visible` and has a task. If not, it may be visible all the same."""
    return next(iter(_tasks(pk=pk, **plainly_visible(user))), None)


def is_set_for(user: User, assignment: Assignment) -> bool:
    """Everything is, but a resit for other students, and the tasks within one."""
    if not (assignment.only_chosen or assignment.part_of_id):
        return True
    return not withheld_from(user).filter(pk=assignment.part_of_id or assignment.pk).exists()


def among_those_set(assignment: Assignment, students: QuerySet[Enrolment]) -> QuerySet[Enrolment]:
    """`is_set_for` for a class."""
    whole = assignment.part_of or assignment
    return students.filter(user__resits=whole) if whole.only_chosen else students


def reviewed_assignment_ids(user: User) -> list[int]:
    """As a list, by which the planner can tell how much work there is and needs no join."""
    found = Assignment.objects.filter(course__in=reviewed_courses(user))
    return list(found.order_by().values_list("pk", flat=True))


def withheld_from(user: User) -> AssignmentQuerySet:
    """The resits that are set for other students."""
    return Assignment.objects.filter(only_chosen=True).exclude(chosen=user)


@prepared
def _tasks(**lookups: object) -> QuerySet[Assignment]:
    return Assignment.objects.coded().filter(**lookups).select_related("course").order_by()
