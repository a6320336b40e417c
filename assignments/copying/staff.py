"""Giving a course's staff the same roles in its copy."""

from assignments.accounts.models import User
from assignments.courses.actions import ROLE_GIVEN
from assignments.courses.locks import set_locks
from assignments.courses.models import Course, Enrolment
from assignments.courses.ordering import people_by_name
from assignments.courses.people import in_doubt
from assignments.courses.permissions import STAFF
from assignments.courses.trail import record


def copy_staff(actor: User, course: Course, new: Course) -> None:
    """As in `enrol`, an account whose holder is in doubt gets no staff's role."""
    doubted = set(in_doubt(course.enrolments.filter(role__in=STAFF)).values_list("pk", flat=True))
    # Instructors go first, since an assistant may be known through one of them.
    for role in STAFF:
        places = list(course.enrolments.filter(role=role).exclude(user=actor))
        copies = [Enrolment(course=new, user_id=each.user_id, role=role) for each in places]
        set_locks(new, copies)
        for place, copy in zip(places, copies, strict=True):
            # The same password opens both, so what was known of its holder still holds.
            if place.pk not in doubted and place.credential_id == copy.credential_id:
                copy.identity_confirmed = True
        Enrolment.objects.bulk_create(copies)
        in_doubt(new.enrolments.all()).delete()
    for kept in new.enrolments.exclude(user=actor).select_related("user"):
        record(actor, new, "people.role", ROLE_GIVEN[kept.role], email=kept.user.email)


def staff_missing(course: Course, new: Course) -> list[User]:
    staff = User.objects.filter(enrolments__course=course, enrolments__role__in=STAFF)
    return people_by_name(staff.exclude(enrolments__course=new))
