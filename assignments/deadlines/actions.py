"""An instructor's exceptions for one student."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.actions import lock_for_management
from assignments.courses.models import Course, Role
from assignments.courses.permissions import can_manage, role_in
from assignments.courses.trail import record
from assignments.deadlines.models import Extension, Override
from assignments.deadlines.personal import unextended_terms
from assignments.deadlines.terms import Terms, terms_of
from assignments.notices.actions import notify
from assignments.publishing.dates import LAST_YEAR
from assignments.publishing.models import Assignment
from assignments.validators import plain

MAX_EXTRA_ATTEMPTS = 10_000
MAX_COMMENT = 2_000


def students_of(assignment: Assignment) -> QuerySet[User]:
    return User.objects.filter(enrolments__course=assignment.course, enrolments__role=Role.STUDENT)


@transaction.atomic
def grant_extension(
    actor: User,
    assignment: Assignment,
    student: User,
    due_at: datetime | None = None,
    extra_attempts: int = 0,
) -> Extension:
    """Give a later deadline, more attempts or both, in place of any earlier extension."""
    _authorise(actor, assignment, student)
    usual = _usual_terms(assignment, student)
    refuse_exempt(usual, student)
    check_extension(usual, due_at, extra_attempts)
    extension, _created = Extension.objects.update_or_create(
        assignment=assignment,
        student=student,
        defaults={"due_at": due_at, "extra_attempts": extra_attempts},
    )
    template = gettext_noop(
        "Gave %(student)s an extension on %(assignment)s. "
        "Deadline: %(due)s. Extra attempts: %(attempts)s."
    )
    due = f"{due_at.astimezone(assignment.course.zone):%Y-%m-%d %H:%M %Z}" if due_at else "—"
    _record(actor, assignment, student, "extend", template, due=due, attempts=extra_attempts)
    return extension


@transaction.atomic
def withdraw_extension(actor: User, assignment: Assignment, student: User) -> None:
    _authorise(actor, assignment, student)
    if assignment.extensions.filter(student=student).delete()[0]:
        template = gettext_noop("Withdrew the extension of %(student)s on %(assignment)s.")
        _record(actor, assignment, student, "withdraw_extension", template)


@transaction.atomic
def override_score(
    actor: User, assignment: Assignment, student: User, score: float, comment: str
) -> Override:
    """Set the final score. The student reads the comment."""
    _authorise(actor, assignment, student)
    comment = comment.replace("\r\n", "\n").strip()
    _check_override(score, comment)
    refuse_exempt(_usual_terms(assignment, student), student)
    if not assignment.overrides.filter(student=student, score=score, comment=comment).exists():
        told = gettext_noop("%(name)s set your score for “%(title)s”")
        _tell(actor, assignment, student, "override", told)
    override, _created = Override.objects.update_or_create(
        assignment=assignment, student=student, defaults={"score": score, "comment": comment}
    )
    template = gettext_noop(
        "Set the score of %(student)s on %(assignment)s to %(score)s: %(comment)s"
    )
    _record(actor, assignment, student, "override", template, score=f"{score:g}", comment=comment)
    return override


@transaction.atomic
def remove_override(actor: User, assignment: Assignment, student: User) -> None:
    _authorise(actor, assignment, student)
    if assignment.overrides.filter(student=student).delete()[0]:
        template = gettext_noop("Removed the override of %(student)s on %(assignment)s.")
        _record(actor, assignment, student, "remove_override", template)
        told = gettext_noop("%(name)s removed the score that was set by hand for “%(title)s”")
        _tell(actor, assignment, student, "remove_override", told)


def lock_exceptions(actor: User, course: Course) -> None:
    """Extensions for many and a week off rewrite what they have read, so all take turns."""
    require(can_manage(actor, course), _("Only an instructor may change extensions and overrides."))
    lock_for_management(actor, course)


def refuse_exempt(terms: Terms, student: User) -> None:
    if terms.exempt:
        refusal = _("This resit is not set for %(student)s.")
        raise ValidationError(refusal % {"student": student.email})


def _authorise(actor: User, assignment: Assignment, student: User) -> None:
    lock_exceptions(actor, assignment.course)
    if role_in(student, assignment.course) != Role.STUDENT:
        raise ValidationError(_("This person is not a student of the course."))


def _usual_terms(assignment: Assignment, student: User) -> Terms:
    found = unextended_terms([assignment], [student.pk])
    return found.get((student.pk, assignment.pk)) or terms_of(assignment)


def check_extension(usual: Terms, due_at: datetime | None, extra_attempts: int) -> None:
    if due_at is None and not extra_attempts:
        raise ValidationError(_("Give a later deadline, extra attempts or both."))
    if not 0 <= extra_attempts <= MAX_EXTRA_ATTEMPTS:
        problem = _("Give from 0 to %(most)s extra attempts.") % {"most": MAX_EXTRA_ATTEMPTS}
        raise ValidationError({"extra_attempts": problem})
    if extra_attempts and usual.attempt_limit is None:
        raise ValidationError({"extra_attempts": _("This assignment has no attempt limit.")})
    if due_at is None:
        return
    if usual.deadline is None:
        raise ValidationError({"due_at": _("This assignment has no deadline to extend.")})
    if due_at <= usual.deadline and usual.group_deadline:
        raise ValidationError({"due_at": _("Choose a time after the group's deadline.")})
    if due_at <= usual.deadline:
        raise ValidationError({"due_at": _("Choose a time after the assignment's own deadline.")})
    if due_at.year > LAST_YEAR:
        raise ValidationError({"due_at": _("That is too far ahead. Check the year.")})


def _check_override(score: float, comment: str) -> None:
    if not 0 <= score <= 100:
        raise ValidationError({"score": _("Give a score from 0 to 100.")})
    if not 0 < len(comment) <= MAX_COMMENT:
        problem = _("Tell the student why, in up to %(most)s characters.") % {"most": MAX_COMMENT}
        raise ValidationError({"comment": problem})
    plain("comment", comment, MAX_COMMENT, lines=True)


def _tell(actor: User, assignment: Assignment, student: User, action: str, template: str) -> None:
    link = assignment.get_absolute_url()
    notify([student.pk], assignment, f"deadlines.{action}", template, link, name=actor)


def _record(
    actor: User, assignment: Assignment, student: User, action: str, template: str, **values: object
) -> None:
    names = {"student": student.email, "assignment": assignment}
    record(actor, assignment.course, f"deadlines.{action}", template, **names, **values)
