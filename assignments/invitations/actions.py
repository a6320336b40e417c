"""Giving people their one-time links, by hand or by mail."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.conf import settings
from django.core import mail
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.actions import lock_for_management, require_instructor
from assignments.courses.locks import AWAITING_LINK
from assignments.courses.models import Course, Enrolment
from assignments.courses.ordering import ByName
from assignments.courses.trail import record
from assignments.invitations.links import copied_paths, link_path

logger = logging.getLogger(__name__)

AbsoluteUrl = Callable[[str], str]


@dataclass(frozen=True)
class Invitation:
    """Either `link` or `refusal` is blank."""

    email: str
    full_name: str
    group: str
    link: str
    refusal: str


def not_activated(course: Course) -> ByName:
    """Those who have no way into this course yet."""
    waiting = course.enrolments.filter(AWAITING_LINK, user__is_active=True)
    return ByName(waiting.select_related("user"))


@transaction.atomic
def copy_link(actor: User, enrolment: Enrolment, absolute: AbsoluteUrl) -> Invitation:
    """An invitation or, for an account in use, a password reset."""
    lock_for_management(actor, enrolment.course)
    (invitation,) = _invitations(actor, [enrolment], absolute)
    require(bool(invitation.link), invitation.refusal)
    change = gettext_noop("Made a password link for %(email)s")
    record(actor, enrolment.course, "people.link", change, email=invitation.email)
    return invitation


@transaction.atomic
def copy_links(actor: User, course: Course, absolute: AbsoluteUrl) -> list[Invitation]:
    """For everyone who has not activated their account."""
    lock_for_management(actor, course)
    invitations = _invitations(actor, not_activated(course), absolute)
    count = sum(bool(invitation.link) for invitation in invitations)
    change = gettext_noop("Took the list of invitation links (links: %(count)s)")
    record(actor, course, "people.links", change, count=count)
    return invitations


def mail_links(
    actor: User, course: Course, absolute: AbsoluteUrl, only: Enrolment | None = None
) -> int:
    """Write to one person, or to all who have not activated their account. Returns how many."""
    require_instructor(actor, course)
    if not settings.OPTGRADE_SENDS_MAIL:
        raise ValidationError(_("This site sends no mail. Copy the links instead."))
    if only and not only.user.has_address:
        raise ValidationError(_("This person has no e-mail address. Copy the link instead."))
    people = [only] if only else [each for each in not_activated(course) if each.user.has_address]
    sent = 0
    try:
        with mail.get_connection() as connection:
            for enrolment in people:
                sent += connection.send_messages([_letter(course, enrolment.user, absolute)])
    except OSError as error:
        logger.exception("Could not send an invitation")
        refusal = _("The mail server failed. Messages sent: %(sent)s of %(total)s.")
        raise ValidationError(refusal % {"sent": sent, "total": len(people)}) from error
    finally:
        if sent:
            change = gettext_noop("Sent password links by mail (messages: %(count)s)")
            record(actor, course, "people.mail", change, count=sent)
    return sent


def _invitations(
    actor: User, people: Sequence[Enrolment], absolute: AbsoluteUrl
) -> list[Invitation]:
    people = list(people)
    paths = copied_paths(actor, people)
    refusal = _(
        "You cannot have a link to this account: it is an instructor's, or it is switched off. "
        "Its owner can get in by mail, by single sign-on or through whoever runs the site."
    )
    invitations = []
    for enrolment in people:
        user, group = enrolment.user, enrolment.group_names
        link = absolute(paths[enrolment.pk]) if enrolment.pk in paths else ""
        invitations.append(
            Invitation(user.email, user.full_name, group, link, "" if link else refusal)
        )
    return invitations


def _letter(course: Course, user: User, absolute: AbsoluteUrl) -> mail.EmailMessage:
    values = {"course": course.title, "link": absolute(link_path(user))}
    with translation.override(user.language or translation.get_language()):
        subject = _("Your account for %(course)s") % values
        body = _(
            "You are enrolled in %(course)s. Choose your password at this link, "
            "which works once, within a week:\n\n%(link)s"
        )
    return mail.EmailMessage(" ".join(subject.split()), body % values, to=[user.email])
