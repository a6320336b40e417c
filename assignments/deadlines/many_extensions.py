"""Extensions for many students and assignments at once."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.courses.trail import record
from assignments.deadlines.actions import check_extension, lock_exceptions, refuse_exempt
from assignments.deadlines.groups import MAX_DAYS
from assignments.deadlines.models import Extension
from assignments.deadlines.personal import unextended_terms
from assignments.deadlines.terms import Terms, terms_of
from assignments.publishing.choosing import (
    chosen_assignments,
    chosen_group,
    chosen_students,
    refusal_about,
)
from assignments.publishing.dates import days_on
from assignments.publishing.models import Assignment


@dataclass(frozen=True)
class Grant:
    """What one student now has on one assignment."""

    assignment: Assignment
    student: User
    due_at: datetime | None
    extra_attempts: int
    changed: bool
    kept: bool
    """They already had a later deadline or more attempts than were asked for, and keep that."""


@dataclass(frozen=True)
class _Asked:
    due_at: datetime | None
    days: int | None
    extra_attempts: int

    def deadline(self, usual: Terms) -> datetime | None:
        if self.days and usual.deadline:
            return days_on(usual.deadline, self.days, usual.zone)
        return self.due_at


@transaction.atomic
def extend_many(
    actor: User,
    course: Course,
    assignments: Collection[int],
    students: Collection[int] | None = None,
    group: str = "",
    due_at: datetime | None = None,
    days: int | None = None,
    extra_attempts: int | None = None,
) -> list[Grant]:
    """All or nothing, and nobody ends with less than they had.

    `days` count from the class's or the group's deadline and `extra_attempts` from the limit, not
    from an earlier extension, so a request that is sent twice gives no more.
    """
    lock_exceptions(actor, course)
    asked = _Asked(due_at, days, extra_attempts or 0)
    _check(asked, students, group)
    enrolments = chosen_students(course, students) if students else chosen_group(course, group)
    people = {each.user_id: each.user for each in enrolments}
    chosen = chosen_assignments(course, assignments)
    usual = unextended_terms(chosen, list(people))
    found = Extension.objects.filter(assignment__in=chosen, student__in=people)
    held = {(each.student_id, each.assignment_id): each for each in found}
    grants = []
    for assignment in chosen:
        shared = terms_of(assignment)
        terms = {user: usual.get((pk, assignment.pk), shared) for pk, user in people.items()}
        try:
            sitting = _sitting(terms, by_name=bool(students))
            _check_on(asked, list(sitting.values()))
        except ValidationError as error:
            raise refusal_about(assignment, error) from error
        given = [
            _grant(assignment, user, own, held.get((user.pk, assignment.pk)), asked)
            for user, own in sitting.items()
        ]
        _store(actor, assignment, [each for each in given if each.changed], asked)
        grants += given
    return grants


def _check(asked: _Asked, students: Collection[int] | None, group: str) -> None:
    if bool(students) == bool(group):
        raise ValidationError(_("Choose either students or a group."))
    if asked.days is not None and asked.due_at:
        raise ValidationError(_("Give either a number of days or a date."))
    if asked.days is not None and not 1 <= asked.days <= MAX_DAYS:
        refusal = _("The number of days must be from 1 to %(most)s.") % {"most": MAX_DAYS}
        raise ValidationError({"days": refusal})
    if not (asked.days or asked.due_at or asked.extra_attempts):
        raise ValidationError(_("Give a later deadline, extra attempts or both."))


def _sitting(terms: dict[User, Terms], *, by_name: bool) -> dict[User, Terms]:
    """Of a group, those for whom a resit is not set are passed over, unless that is everyone."""
    sitting = {user: own for user, own in terms.items() if not own.exempt}
    if by_name or not sitting:
        for user, own in terms.items():
            refuse_exempt(own, user)
    return sitting


def _check_on(asked: _Asked, terms: list[Terms]) -> None:
    """A date is refused only if it is later for nobody."""
    dated = [each for each in terms if each.deadline]
    if asked.days and not dated:
        raise ValidationError({"days": _("This assignment has no deadline to extend.")})
    earliest = min(dated, key=lambda each: each.deadline or 0, default=terms[0])
    check_extension(earliest, asked.deadline(earliest), asked.extra_attempts)


def _grant(
    assignment: Assignment, student: User, usual: Terms, held: Extension | None, asked: _Asked
) -> Grant:
    had_due_at, had_attempts = (held.due_at, held.extra_attempts) if held else (None, 0)
    present, wanted = usual.with_extension(had_due_at, 0).deadline, asked.deadline(usual)
    is_later = bool(wanted and present and wanted > present)
    return Grant(
        assignment,
        student,
        due_at=wanted if is_later else had_due_at,
        extra_attempts=max(asked.extra_attempts, had_attempts),
        changed=is_later or asked.extra_attempts > had_attempts,
        kept=bool(wanted and present and wanted < present)
        or 0 < asked.extra_attempts < had_attempts,
    )


def _store(actor: User, assignment: Assignment, grants: list[Grant], asked: _Asked) -> None:
    if not grants:
        return
    Extension.objects.bulk_create(
        [
            Extension(
                assignment=assignment,
                student=each.student,
                due_at=each.due_at,
                extra_attempts=each.extra_attempts,
            )
            for each in grants
        ],
        update_conflicts=True,
        unique_fields=["assignment", "student"],
        update_fields=["due_at", "extra_attempts"],
    )
    if asked.days:
        template = gettext_noop(
            "Gave extensions on %(assignment)s to %(students)s. "
            "Days: %(days)s. Extra attempts: %(attempts)s."
        )
    else:
        template = gettext_noop(
            "Gave extensions on %(assignment)s to %(students)s. "
            "Deadline: %(due)s. Extra attempts: %(attempts)s."
        )
    values = {
        "assignment": assignment,
        "students": ", ".join(each.student.email for each in grants),
        "days": asked.days or 0,
        "due": asked.due_at,
        "attempts": asked.extra_attempts,
    }
    record(actor, assignment.course, "deadlines.extend_many", template, **values)
