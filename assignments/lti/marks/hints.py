"""Notes in the database that a linked course's scores may have changed. A worker looks."""

from django.db.models import QuerySet
from django.dispatch import receiver

from assignments.lti.models import LtiContext, LtiHint
from assignments.prepared import prepared
from assignments.scores.changes import scores_changed


@receiver(scores_changed)
def note_change(
    course: int, student: int | None = None, upload: int | None = None, **_signal: object
) -> None:
    if _a_link(course=course):
        LtiHint.objects.create(course_id=course, student=student, upload=upload)


@prepared
def _a_link(course: int) -> QuerySet[LtiContext, tuple[int]]:
    return LtiContext.objects.filter(course=course).order_by().values_list("pk")[:1]
