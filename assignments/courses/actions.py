from collections.abc import Sequence
from copy import copy

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.actions import (
    check_strength,
    revoke_doubtful_tokens,
    several_holders,
    unconfirmed_holder,
)
from assignments.accounts.credentials import drop_unused, lock_account
from assignments.accounts.models import User
from assignments.accounts.permissions import can_create_course, is_sole_holder, require
from assignments.courses.locks import set_locks
from assignments.courses.models import AuditEvent, Course, Enrolment, Role
from assignments.courses.people import in_doubt
from assignments.courses.permissions import can_manage
from assignments.courses.trail import record
from assignments.validators import validate_plain_text

MAX_GROUPS = 20
LONGEST_GROUP = 200

ROLE_GIVEN: dict[str, str] = {
    Role.INSTRUCTOR: gettext_noop("Made %(email)s an instructor"),
    Role.ASSISTANT: gettext_noop("Made %(email)s an assistant"),
    Role.STUDENT: gettext_noop("Made %(email)s a student"),
}
class_changing = Signal()
"""Sent with `course`, `actor` and `person`, before that person leaves or gets another role."""


@transaction.atomic
def create_course(actor: User, title: str, time_zone: str = "") -> Course:
    """Create a course with `actor` as its instructor."""
    require(can_create_course(actor), _("You may not create courses."))
    course = Course(title=title.strip(), time_zone=time_zone or settings.TIME_ZONE)
    course.full_clean()
    course.save()
    course.enrolments.create(user=actor, role=Role.INSTRUCTOR, identity_confirmed=True)
    record(actor, course, "course.create", gettext_noop("Created the course"))
    return course


@transaction.atomic
def edit_course(
    actor: User, course: Course, title: str | None = None, time_zone: str | None = None
) -> None:
    """Deadlines keep their instants when the zone changes."""
    stored = lock_for_management(actor, course)
    stored.title = stored.title if title is None else title.strip()
    stored.time_zone = stored.time_zone if time_zone is None else time_zone
    stored.full_clean()
    stored.save(update_fields=["title", "time_zone"])
    course.refresh_from_db()
    change = gettext_noop("Set the title to “%(title)s” and the time zone to %(zone)s")
    record(actor, course, "course.edit", change, title=course.title, zone=course.time_zone)


@transaction.atomic
def enrol(
    actor: User,
    course: Course,
    email: str,
    role: str = Role.STUDENT,
    *,
    full_name: str = "",
    password: str | None = None,
    group: str | None = None,
    groups: Sequence[str] | None = None,
    confirm_identity: bool = False,
) -> Enrolment:
    """Give a person a role, or change it. `full_name` and `password` are for a new account.

    `groups` replaces all their groups, and `group` the first.
    """
    lock_for_management(actor, course)
    user = lock_account(_account(actor, email, full_name, password))
    enrolment = course.enrolments.filter(user=user).first() or Enrolment(course=course, user=user)
    if not enrolment.pk and not password:
        set_locks(course, [enrolment])
    before = copy(enrolment)
    before.role = before.role if enrolment.pk else ""
    if enrolment.pk and before.role != role:
        class_changing.send(sender=None, course=course, actor=actor, person=user)
    enrolment.role = role
    _regroup(enrolment, group, groups)
    # A further password vouches for nobody, so its holder's word is kept on this enrolment alone.
    if confirm_identity or (password and actor.credential):
        _confirm(enrolment, user)
    enrolment.full_clean()
    enrolment.save()
    if role != Role.STUDENT and in_doubt(course.enrolments.filter(user=user)).exists():
        raise unconfirmed_holder()
    _keep_an_instructor(course)
    _record_changes(actor, before, enrolment)
    return enrolment


@transaction.atomic
def unenrol(actor: User, enrolment: Enrolment) -> None:
    """Take a person out of a course. Their submissions stay."""
    course = lock_for_management(actor, enrolment.course)
    user = lock_account(enrolment.user)
    class_changing.send(sender=None, course=course, actor=actor, person=user)
    course.enrolments.filter(pk=enrolment.pk).delete()
    drop_unused(user)
    _keep_an_instructor(course)
    change = gettext_noop("Removed %(email)s from the course")
    record(actor, course, "people.remove", change, email=enrolment.user.email)


def removals_of(user: User) -> QuerySet[AuditEvent]:
    return AuditEvent.objects.filter(action="people.remove", values__email=user.email)


def check_groups(names: Sequence[str]) -> None:
    if len(names) > MAX_GROUPS or any(len(name) > LONGEST_GROUP for name in names):
        refusal = _("A person may have %(most)s groups, with names of up to %(length)s characters.")
        raise ValidationError(refusal % {"most": MAX_GROUPS, "length": LONGEST_GROUP})
    for name in names:
        validate_plain_text(name)


def lock_for_management(actor: User, course: Course) -> Course:
    # Without the lock, two instructors could remove each other at once.
    locked = Course.objects.select_for_update(no_key=True).get(pk=course.pk)
    require_instructor(actor, course)
    return locked


def require_instructor(actor: User, course: Course) -> None:
    refusal = _("Only an instructor may change the course or who is enrolled.")
    require(can_manage(actor, course), refusal)


def _regroup(enrolment: Enrolment, first: str | None, groups: Sequence[str] | None) -> None:
    if groups is not None:
        try:
            check_groups(groups)
        except ValidationError as error:
            raise ValidationError({"groups": error.messages}) from error
        enrolment.set_groups([first or "", *groups])
    elif first is not None:
        enrolment.set_groups([first, *enrolment.groups[1:]])


def _confirm(enrolment: Enrolment, user: User) -> None:
    if enrolment.locked and not is_sole_holder(user):
        raise ValidationError({"confirm_identity": several_holders()})
    if enrolment.locked:
        revoke_doubtful_tokens(user)
    enrolment.identity_confirmed, enrolment.locked = True, False


def _record_changes(actor: User, before: Enrolment, after: Enrolment) -> None:
    course, email = after.course, after.user.email
    if before.role != after.role:
        record(actor, course, "people.role", ROLE_GIVEN[after.role], email=email)
    if before.groups != after.groups:
        change = gettext_noop("Set the group of %(email)s to “%(group)s”")
        record(actor, course, "people.group", change, email=email, group=after.group_names)
    if before.identity_confirmed != after.identity_confirmed:
        change = gettext_noop("Confirmed who holds the account %(email)s")
        record(actor, course, "people.confirm", change, email=email)


def _keep_an_instructor(course: Course) -> None:
    if not course.enrolments.filter(role=Role.INSTRUCTOR).exists():
        raise ValidationError({"role": _("A course must keep at least one instructor.")})


def _account(actor: User, email: str, full_name: str, password: str | None) -> User:
    try:
        user = User.objects.get_by_natural_key(email)
    except User.DoesNotExist:
        if not password:
            return User.objects.create_user(email, full_name=full_name.strip())
        check_strength(password)
        voucher = None if actor.credential else actor
        return User.objects.create_user(
            email, password, full_name=full_name.strip(), address_unproven=True, vouched_by=voucher
        )
    if password:
        refusal = _("This person already has an account. Enrol them without a password.")
        raise ValidationError({"password": refusal})
    return user
