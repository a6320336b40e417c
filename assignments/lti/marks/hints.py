"""Notes in the database that a linked course's scores may have changed. A worker looks."""

from django.dispatch import receiver

from assignments.lti.models import LtiContext, LtiHint
from assignments.scores.changes import scores_changed


@receiver(scores_changed)
def note_change(
    course: int, student: int | None = None, upload: int | None = None, **_signal: object
) -> None:
    if LtiContext.objects.filter(course=course).exists():
        LtiHint.objects.create(course_id=course, student=student, upload=upload)
