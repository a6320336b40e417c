"""Linking a platform's course to a new course, to an instructor's own, or to a copy of one."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.accounts.permissions import is_sole_holder, require
from assignments.archiving.guard import why_read_only
from assignments.copying.actions import copy_course
from assignments.courses.actions import create_course, lock_for_management
from assignments.courses.locks import set_locks
from assignments.courses.models import Course, Role
from assignments.courses.permissions import can_manage, managed_courses
from assignments.courses.trail import record
from assignments.lti.launching import Launch
from assignments.lti.marks.columns import note_column, note_link
from assignments.lti.models import LtiContext, LtiIdentity
from assignments.lti.names import named_assignments
from assignments.lti.people import identities, places, placing
from assignments.lti.wire.services import EDIT_COLUMNS, READ_COLUMNS, SEND_SCORES


class Founder:
    """The instructor of a launch from a course that is not linked yet.

    Their courses are those of the account that they have `signed_in` to, and those that this
    platform's launches open for them.
    """

    def __init__(self, launch: Launch, signed_in: User | None) -> None:
        self._launch, self._person, self._signed_in = launch, launch.message.person, signed_in
        require(self._person.role == Role.INSTRUCTOR, _("You may not create courses."))
        known = identities.identities_of(launch.platform, [self._person.subject])
        self._holders = [signed_in] if signed_in else []
        self._holders += [each.holder for each in known.filter(user__is_active=True)]

    def courses(self) -> QuerySet[Course]:
        ids = [course.pk for each in self._holders for course in managed_courses(each)]
        return Course.objects.filter(pk__in=ids).order_by("-pk")

    def free_courses(self) -> QuerySet[Course]:
        return self.courses().filter(lti_context=None, archived_at=None)

    def last_term(self) -> Course | None:
        """The newest of those from which the platform says that its course was copied."""
        earlier = self._launch.message.earlier_contexts
        copied = self._launch.platform.contexts.filter(context_id__in=earlier)
        return self.courses().filter(lti_context__in=copied).first()

    def create(self, title: str, time_zone: str = "") -> LtiContext:
        def make() -> tuple[Course, LtiIdentity]:
            identity = self._own_identity()
            course = create_course(_as_creator(identity), title, time_zone)
            return self._guarded(course, identity), identity

        return self._link(make)

    def link(self, course: Course) -> LtiContext:
        def make() -> tuple[Course, LtiIdentity]:
            stored = lock_for_management(holder := self._manager(course), course)
            if reason := why_read_only(stored):
                raise ValidationError(reason)
            return stored, self._identity(holder)

        return self._link(make)

    def copy(self, course: Course, title: str, **shift: Any) -> LtiContext:
        def make() -> tuple[Course, LtiIdentity]:
            lock_for_management(holder := self._manager(course), course)
            identity = self._identity(holder)
            new = copy_course(_as_creator(identity), course, title, **shift).course
            return self._guarded(new, identity), identity

        return self._link(make)

    def _link(self, make: Callable[[], tuple[Course, LtiIdentity]]) -> LtiContext:
        """A second click, or a colleague's at the same moment, finds the first one's link."""
        platform, message = self._launch.platform, self._launch.message
        try:
            with transaction.atomic():
                course, identity = make()
                context = platform.contexts.create(
                    context_id=message.context_id, course=course, linked_by=identity.user
                )
                (member,) = placing.note_members(context, [self._person])
                # A place that they kept from an earlier link, under another account.
                earlier = places.joined(context).filter(**{places.SUBJECT: member.subject})
                earlier.update(platform_credential=None)
                placing.seat(context, [(member, identity)])
                context.members.update(has_launched=True)
                note_launch(context, self._launch)
                template = gettext_noop("Linked the course to “%(title)s” on %(platform)s.")
                values = {"title": str(context), "platform": platform.name}
                record(identity.user, course, "lti.link", template, **values)
                return context
        except IntegrityError as error:
            if found := self._launch.context():
                return found
            refusal = _("This course is already linked to another on a platform.")
            raise ValidationError(refusal) from error

    def _manager(self, course: Course) -> User:
        holder = next((each for each in self._holders if can_manage(each, course)), None)
        if holder is None:
            raise ValidationError(_("Only an instructor may change the course or who is enrolled."))
        return holder

    def _identity(self, holder: User) -> LtiIdentity:
        if holder.came_by_launch:
            return LtiIdentity.objects.get(credential=holder.credential)
        return identities.by_sign_in(self._launch.platform, self._person.subject, holder)

    def _own_identity(self) -> LtiIdentity:
        platform = self._launch.platform
        if self._signed_in and is_sole_holder(self._signed_in):
            return self._identity(self._signed_in)
        identities.lock_platform(platform)
        usual = identities.identities_of(platform, [self._person.subject]).filter(is_usual=True)
        identity = usual.first() or identities.make_accounts(platform, [self._person])[0]
        if not identity.user.is_active:
            raise ValidationError(_("This account is switched off."))
        return identity

    def _guarded(self, new: Course, identity: LtiIdentity) -> Course:
        """A new course opens to the account's own password, which need not be the founder's."""
        own, signed_in = new.enrolments.get(user=identity.user_id), self._signed_in
        if signed_in and signed_in.pk == identity.user_id:
            own.credential = signed_in.credential
            own.save()
        else:
            set_locks(new, [own])
            own.save()
            places.shut_out_doubtful([own])
        return new


def note_launch(context: LtiContext, launch: Launch) -> None:
    """Every launch tells where the services are. One that is silent about them changes nothing."""
    message = launch.message
    lists_columns = {READ_COLUMNS, EDIT_COLUMNS} & set(message.scopes)
    told = {
        "title": message.context_title,
        "members_url": message.members_url,
        "columns_url": message.columns_url if lists_columns else "",
        "scopes": sorted(message.scopes),
    }
    if new := {
        name: value for name, value in told.items() if value and value != getattr(context, name)
    }:
        LtiContext.objects.filter(pk=context.pk).update(**new)
        context.refresh_from_db(fields=list(new))
    if message.is_picking or context.course.archived or SEND_SCORES not in message.scopes:
        return
    name = message.link_name
    if not message.column_url:
        note_link(context, message.link_id, name)
    elif assignment := named_assignments(context.course).get(name):
        note_column(context, message.column_url, name, assignment)


def _as_creator(identity: LtiIdentity) -> User:
    """The platform's word lets them create this one course. The right is not stored."""
    creator = User.objects.get(pk=identity.user_id)
    creator.can_create_courses = True
    return creator
