"""Archiving a course and restoring it. `guard` is what keeps it unchanged."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.actions import lock_for_management
from assignments.courses.models import Course
from assignments.courses.trail import record

ARCHIVED = gettext_noop("Archived the course")
RESTORED = gettext_noop("Restored the course from the archive")


@transaction.atomic
def set_archived(actor: User, course: Course, archived: bool) -> None:
    """Asking for the state that it has changes nothing."""
    stored = lock_for_management(actor, course)
    if stored.archived != archived:
        stored.archived_at = timezone.now() if archived else None
        stored.save(update_fields=["archived_at"])
        action, template = ("archive", ARCHIVED) if archived else ("restore", RESTORED)
        record(actor, course, f"course.{action}", template)
    course.archived_at = stored.archived_at
