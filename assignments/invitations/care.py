"""Which accounts concern one instructor alone."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from assignments.accounts.models import User
from assignments.courses.models import AuditEvent, Course, Enrolment, Role
from assignments.courses.permissions import managed_courses
from assignments.submissions.models import Submission


def accounts_within(courses: QuerySet[Course]) -> QuerySet[User]:
    """Those with no place, work or right anywhere else."""
    enrolments = Enrolment.objects.filter(user=OuterRef("pk"))
    uploads = Submission.objects.filter(author=OuterRef("pk"))
    changes = AuditEvent.objects.filter(actor=OuterRef("pk"))
    return User.objects.filter(
        Exists(enrolments),
        ~Exists(enrolments.exclude(course__in=courses)),
        ~Exists(uploads.exclude(assignment__course__in=courses)),
        ~Exists(changes.exclude(course__in=courses)),
        can_create_courses=False,
        is_active=True,
    )


def accounts_in_care_of(instructor: User) -> QuerySet[User]:
    """The accounts that would give `instructor` nothing beyond their own courses."""
    teaches = Exists(Enrolment.objects.filter(user=OuterRef("pk"), role=Role.INSTRUCTOR))
    never_activated = Q(password__startswith="!", last_login=None)
    found = accounts_within(managed_courses(instructor))
    return found.filter(~teaches | never_activated).exclude(pk=instructor.pk)
