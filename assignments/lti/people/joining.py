"""Joining a platform's person to an account that was there before, and parting them again."""

from collections import Counter

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.accounts.permissions import is_sole_holder
from assignments.archiving.guard import why_read_only
from assignments.courses.actions import require_instructor
from assignments.courses.models import Enrolment, Role
from assignments.courses.permissions import own_enrolments
from assignments.courses.trail import record
from assignments.lti.marks.hints import note_change
from assignments.lti.models import LtiContext, LtiIdentity, LtiMember
from assignments.lti.people import identities, places, placing
from assignments.lti.wire.messages import Person


@transaction.atomic
def join_by_sign_in(user: User, context: LtiContext, person: Person) -> None:
    """The person of a launch has signed in as `user` too."""
    context = places.locked(context)
    if reason := why_read_only(context.course):
        raise ValidationError(reason)
    enrolment = context.course.enrolments.filter(user=user).first()
    opened = own_enrolments(user).filter(course=context.course)
    if not (opened.exists() if enrolment else is_sole_holder(user)):
        refusal = _("This password does not open the course. Ask your instructor to confirm you.")
        raise ValidationError(refusal)
    (member,) = placing.note_members(context, [person])
    _make_room(user, context, member, user)
    _seat(user, context, member, identities.by_sign_in(context.platform, person.subject, user))


@transaction.atomic
def confirm_member(actor: User, member: LtiMember, email: str) -> None:
    """Like a link that an instructor copies, it opens their own course and no other."""
    context = _managed(actor, member.context)
    try:
        user = User.objects.get_by_natural_key(email)
    except User.DoesNotExist:
        user = None
    member.refresh_from_db()
    if user is None or not (member.user == user or _enrolment(context, user)):
        raise ValidationError({"email": _("Nobody in the course has this address.")})
    _confirm(actor, context, member, user)


@transaction.atomic
def confirm_students(actor: User, context: LtiContext) -> int:
    """All the waiting students whose account is beyond dispute. Returns how many."""
    context = _managed(actor, context)
    waiting = list(places.waiting_members(context).exclude(user=None))
    enrolled = context.course.enrolments
    taken = enrolled.exclude(role=Role.STUDENT) | enrolled.filter(pk__in=places.joined(context))
    claims = [*taken.values_list("user", flat=True), *(each.user_id for each in waiting)]
    counts = Counter(claims)
    pairs = [
        (each, identities.for_one_course(context.platform, each.subject, each.user))
        for each in waiting
        if each.user and each.role == Role.STUDENT and counts[each.user_id] == 1
        if each.email in ("", each.user.email)
    ]
    if pairs:
        placing.seat(context, pairs)
        template = gettext_noop("Confirmed the accounts of the platform's students: %(count)s.")
        record(actor, context.course, "lti.confirm", template, count=len(pairs))
        note_change(context.course_id)
    return len(pairs)


@transaction.atomic
def separate_member(actor: User, member: LtiMember) -> None:
    """Their launches no longer open the account, which keeps its place and its work."""
    context = _managed(actor, member.context)
    if enrolment := places.places_by_subject(context, [member.subject]).get(member.subject):
        if enrolment.role == Role.INSTRUCTOR:
            raise _instructors_own()
        Enrolment.objects.filter(pk=enrolment.pk).update(platform_credential=None)
        template = gettext_noop("Separated the platform's “%(member)s” from %(email)s.")
        values = {"member": str(member), "email": enrolment.user.email}
        record(actor, context.course, "lti.separate", template, **values)
        note_change(context.course_id)
    context.members.filter(pk=member.pk).update(user=None, identity=None, is_separated=True)


def _managed(actor: User, context: LtiContext) -> LtiContext:
    context = places.locked(context)
    require_instructor(actor, context.course)
    return context


def _enrolment(context: LtiContext, user: User) -> Enrolment | None:
    return context.course.enrolments.filter(user=user).select_related("user").first()


def _confirm(actor: User, context: LtiContext, member: LtiMember, user: User) -> None:
    enrolment = _enrolment(context, user)
    is_another = enrolment and enrolment.user_id != actor.pk and enrolment.activated
    if enrolment and is_another and enrolment.role == Role.INSTRUCTOR:
        raise _instructors_own()
    _make_room(actor, context, member, user)
    _seat(actor, context, member, identities.for_one_course(context.platform, member.subject, user))


def _make_room(actor: User, context: LtiContext, member: LtiMember, user: User) -> None:
    """Refuse what would give one place to two people, or leave somebody's work behind."""
    if (
        places.joined(context)
        .filter(user=user)
        .exclude(**{places.SUBJECT: member.subject})
        .exists()
    ):
        refusal = _(
            "This account is joined to somebody else on the platform. "
            "An instructor can separate them."
        )
        raise ValidationError(refusal)
    if (enrolment := _enrolment(context, user)) and placing.would_demote(enrolment, member.role):
        raise ValidationError(_("This account has a higher role here than the platform gives."))
    former = places.places_by_subject(context, [member.subject]).get(member.subject)
    if former is None or former.user_id == user.pk:
        return
    if former.role == Role.STUDENT and _has_work(former):
        refusal = _(
            "This person already has work in the course as %(email)s, "
            "and work cannot move between accounts. An instructor can remove the unused one."
        )
        raise ValidationError(refusal % {"email": former.user.email})
    if placing.identity_of(former).made_the_account:
        places.remove(actor, former)
    else:
        Enrolment.objects.filter(pk=former.pk).update(platform_credential=None)


def _seat(actor: User, context: LtiContext, member: LtiMember, identity: LtiIdentity) -> None:
    placing.seat(context, [(member, identity)])
    enrolment = context.course.enrolments.get(user=identity.user_id)
    if enrolment.role != member.role:
        places.give_role(actor, enrolment, member.role)
    template = gettext_noop("Joined the platform's “%(member)s” to %(email)s.")
    record(
        actor, context.course, "lti.join", template, member=str(member), email=identity.user.email
    )
    note_change(context.course_id)


def _has_work(enrolment: Enrolment) -> bool:
    user, here = enrolment.user, {"assignment__course": enrolment.course_id}
    by_hand = user.hand_marks.filter(part__lab__assignment__course=enrolment.course_id)
    owned = (user.submissions, user.credits, user.overrides)
    return by_hand.exists() or any(each.filter(**here).exists() for each in owned)


def _instructors_own() -> ValidationError:
    return ValidationError(_("This account is an instructor's, so only they can decide that."))
