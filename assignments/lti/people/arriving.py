"""Whom a launch signs in."""

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.archiving.guard import why_read_only
from assignments.courses.models import Enrolment, Role
from assignments.courses.trail import record
from assignments.lti.launching import Launch, Refused
from assignments.lti.marks.hints import note_change
from assignments.lti.models import LtiContext
from assignments.lti.people import identities, places, placing
from assignments.lti.wire.messages import Person


class TooEarly(Refused):
    """No instructor has set the course up yet."""


def require_welcome(launch: Launch, context: LtiContext | None) -> None:
    role = launch.message.person.role
    if not role:
        raise Refused(_("The platform has you in this course as neither a student nor its staff."))
    if launch.message.is_picking and role == Role.STUDENT:
        raise Refused(_("Only the course's staff may."))
    if context is None and role != Role.INSTRUCTOR:
        raise TooEarly(
            _(
                "Your instructor has not set this course up here yet. "
                "There is nothing for you to do: open the link again later."
            )
        )


def may_have_account(context: LtiContext, person: Person, signed_in: User | None) -> bool:
    """Whether to ask a newcomer, although no account has their address."""
    if context.course.archived or context.members.filter(subject=person.subject, has_launched=True):
        return False
    if identities.identities_of(context.platform, [person.subject]).filter(made_the_account=False):
        return False
    unclaimed = places.not_joined(context).filter(role=person.role)
    return (unclaimed.filter(user=signed_in) if person.email else unclaimed).exists()


@transaction.atomic
def admit(context: LtiContext, person: Person, *, apart: bool = False) -> User | None:
    """The account as the launch opens it, or None if the person must first say which is theirs."""
    context = places.locked(context)
    if context.course.archived:
        return _holder(_reader(context, person))
    placed = placing.place(context, [person], apart=apart)
    if placed.kept_as_instructor:
        raise Refused(
            _(
                "The platform does not call you an instructor now, "
                "but you are this course's only one. Come back in that role."
            )
        )
    if (enrolment := placed.places.get(person.subject)) is None:
        return None
    context.members.filter(subject=person.subject).update(has_launched=True)
    if placed.added:
        template = gettext_noop("Came from the platform as %(email)s. Role: %(role)s.")
        values = {"email": enrolment.user.email, "role": Role(enrolment.role)}
        record(enrolment.user, context.course, "lti.arrive", template, **values)
        note_change(context.course_id, student=enrolment.user_id)
    return _holder(enrolment)


def _reader(context: LtiContext, person: Person) -> Enrolment:
    """An archived course takes nobody in, and changes no role."""
    enrolment = places.places_by_subject(context, [person.subject]).get(person.subject)
    if enrolment is None or placing.would_demote(enrolment, person.role):
        raise Refused(why_read_only(context.course))
    return enrolment


def _holder(enrolment: Enrolment) -> User:
    if not enrolment.user.is_active:
        raise Refused(_("This account is switched off."))
    return enrolment.user.held_with(enrolment.platform_credential)
