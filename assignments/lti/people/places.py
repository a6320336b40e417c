"""The enrolments that a platform's launches open. Changes take `locked` first."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.credentials import drop_unused, lock_account
from assignments.accounts.models import User
from assignments.courses.actions import ROLE_GIVEN, class_changing
from assignments.courses.models import Course, Enrolment, Role
from assignments.courses.people import in_doubt
from assignments.courses.permissions import STAFF
from assignments.courses.trail import record
from assignments.lti.models import LtiContext, LtiMember

SUBJECT = "platform_credential__identity__subject"
PLATFORM = "platform_credential__identity__platform"


def locked(context: LtiContext) -> LtiContext:
    """As it is now, under the lock that every change of a course's people takes."""
    course = Course.objects.select_for_update(no_key=True).get(pk=context.course_id)
    found = LtiContext.objects.select_related("platform", "linked_by").filter(pk=context.pk).first()
    if found is None:
        raise ValidationError(_("This course is not linked to a platform."))
    found.course = course
    return found


def joined(context: LtiContext) -> QuerySet[Enrolment]:
    return Enrolment.objects.filter(course=context.course_id, **{PLATFORM: context.platform_id})


def not_joined(context: LtiContext) -> QuerySet[Enrolment]:
    return Enrolment.objects.filter(course=context.course_id).exclude(pk__in=joined(context))


def places_by_subject(
    context: LtiContext, subjects: Sequence[str] | None = None
) -> dict[str, Enrolment]:
    found = joined(context).select_related("user", "platform_credential__identity")
    if subjects is not None:
        found = found.filter(**{f"{SUBJECT}__in": subjects})
    return {each.subject: each for each in found.annotate(subject=F(SUBJECT))}


def members_of(context: LtiContext) -> QuerySet[LtiMember]:
    """Those whom the platform lists, each with `is_joined`."""
    place = joined(context).filter(user=OuterRef("user"), **{SUBJECT: OuterRef("subject")})
    found = context.members.filter(has_left=False).select_related("user")
    return found.annotate(is_joined=Exists(place))


def waiting_members(context: LtiContext) -> QuerySet[LtiMember]:
    return members_of(context).filter(is_joined=False)  # type: ignore[misc]


def give_role(actor: User, enrolment: Enrolment, role: str) -> bool:
    """False for the course's last instructor, who stays one."""
    course = enrolment.course
    others = course.enrolments.filter(role=Role.INSTRUCTOR).exclude(pk=enrolment.pk)
    if enrolment.role == Role.INSTRUCTOR and not others.exists():
        return False
    class_changing.send(sender=None, course=course, actor=actor, person=enrolment.user)
    enrolment.role = role
    enrolment.save(update_fields=["role"])
    shut_out_doubtful([enrolment])
    record(actor, course, "people.role", ROLE_GIVEN[role], email=enrolment.user.email)
    return True


def shut_out_doubtful(enrolments: Sequence[Enrolment]) -> None:
    """The platform vouches for its own person, and not for whoever knows the account's password."""
    if staff := [each.pk for each in enrolments if each.role in STAFF]:
        doubted = in_doubt(Enrolment.objects.filter(pk__in=staff)).values_list("pk", flat=True)
        Enrolment.objects.filter(pk__in=list(doubted)).update(locked=True)


def remove(actor: User, enrolment: Enrolment) -> None:
    """As `unenrol`, but on the platform's word. Their work stays."""
    course, user = enrolment.course, lock_account(enrolment.user)
    class_changing.send(sender=None, course=course, actor=actor, person=user)
    Enrolment.objects.filter(pk=enrolment.pk).delete()
    drop_unused(user)
    change = gettext_noop("Removed %(email)s from the course")
    record(actor, course, "people.remove", change, email=user.email)
