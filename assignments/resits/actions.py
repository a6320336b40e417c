"""Adding a resit, and choosing for whom it is set."""

from collections.abc import Collection
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assignments.accounts.models import User
from assignments.courses.trail import record
from assignments.deadlines.actions import students_of
from assignments.labs.actions import copy_lab
from assignments.labs.dealing import keep_variants
from assignments.labs.locking import locked
from assignments.labs.models import HandMark, Lab
from assignments.publishing.actions import (
    MARKING_RULES,
    lock_course,
    require_whole,
    shared_terms,
    with_settings,
)
from assignments.publishing.choosing import chosen_students
from assignments.publishing.models import Assignment
from assignments.publishing.sittings import sittings_of
from assignments.publishing.versions import copy_tests
from assignments.submissions.models import Credit
from assignments.teaming.actions import take_out

INHERITED = ("task_slug", "statements", "points", *MARKING_RULES)


@transaction.atomic
def add_resit(
    actor: User,
    assignment: Assignment,
    students: Collection[int] | None = None,
    title: str = "",
    **settings: Any,
) -> Assignment:
    """For everyone, or for `students` alone. `settings` are as `publish_task` takes them."""
    course = assignment.course
    lock_course(actor, course)
    require_whole(assignment)
    source = course.assignments.filter(pk=assignment.pk).first()
    if source is None:
        raise ValidationError(_("The course has no assignment %(id)s.") % {"id": assignment.pk})
    people = _people(source, students)
    inherited = {name: getattr(source, name) for name in INHERITED}
    blank = Assignment(course=course, resit_of_id=source.resit_of_id or source.pk, **inherited)
    resit = with_settings(blank, title=title, **settings)
    # A title that is blank or taken has been replaced. One of its own shows that it is meant.
    if resit.title != title.strip():
        _refuse_twin(resit, people)
    if lab := Lab.objects.filter(pk=source.pk).first():
        resit = _lab_again(actor, lab, resit)
    else:
        resit.save()
        copy_tests(actor, source, resit)
        template = gettext_noop("Added the assignment “%(title)s”.")
        record(actor, course, "publishing.resit", template, title=resit)
    if people:
        _set_for(actor, resit, people)
    return resit


@transaction.atomic
def choose_candidates(actor: User, resit: Assignment, students: Collection[int] | None) -> None:
    """Set a resit for `students` alone, or with None for everyone."""
    lock_course(actor, resit.course)
    if not resit.resit_of_id:
        raise ValidationError(_("Only a resit can be set for chosen students."))
    resit.refresh_from_db(fields=["only_chosen"])
    labs = [locked(lab) for lab in Lab.objects.filter(pk=resit.pk)]
    people = _people(resit, students)
    enrolled = students_of(resit)
    started = _with_work(resit).filter(pk__in=enrolled)
    if people and (left_out := started.exclude(pk__in=students).first()):
        refusal = _("%(student)s has work or a mark in this resit, and cannot be left out.")
        raise ValidationError({"students": refusal % {"student": left_out.email}})
    if _is_set_for(resit, people):
        return
    for lab in labs if people else ():
        for person in enrolled.filter(memberships__assignment=resit).exclude(pk__in=students):
            take_out(actor, lab, person)
    _set_for(actor, resit, people)


def candidates_of(assignment: Assignment) -> list[int] | None:
    """The ids of the students for whom it is set, or None for everyone."""
    chosen = students_of(assignment).filter(resits=assignment).order_by("pk")
    return list(chosen.values_list("pk", flat=True)) if assignment.only_chosen else None


def _lab_again(actor: User, lab: Lab, wanted: Assignment) -> Assignment:
    """Students keep their variants, and start every part anew."""
    settings = {"title": wanted.title, "statements": wanted.statements, **shared_terms(wanted)}
    copy = copy_lab(actor, lab, wanted.course, resit_of=wanted.resit_of, **settings)
    keep_variants(lab, copy)
    return copy.assignment


def _people(assignment: Assignment, students: Collection[int] | None) -> list[User]:
    """Empty for everyone."""
    if students is None:
        return []
    return [each.user for each in chosen_students(assignment.course, students)]


def _is_set_for(resit: Assignment, people: list[User]) -> bool:
    return candidates_of(resit) == (sorted(each.pk for each in people) or None)


def _refuse_twin(resit: Assignment, people: list[User]) -> None:
    """A request that is sent twice must not give the class two resits."""
    alike = sittings_of(resit).exclude(resit_of=None).filter(due_at=resit.due_at)
    for other in alike:
        if _is_set_for(other, people):
            refusal = _("“%(title)s” already has this deadline and these students.")
            raise ValidationError(refusal % {"title": other})


def _with_work(resit: Assignment) -> QuerySet[User]:
    whole = Assignment.objects.filter(Q(pk=resit.pk) | Q(part_of=resit))
    authors = User.objects.filter(submissions__assignment__in=whole)
    return User.objects.filter(
        Q(pk__in=authors)
        | Q(pk__in=resit.overrides.values("student"))
        | Q(pk__in=Credit.objects.filter(assignment=resit).values("person"))
        | Q(pk__in=HandMark.objects.filter(part__lab=resit.pk).values("student"))
    )


def _set_for(actor: User, resit: Assignment, people: list[User]) -> None:
    resit.only_chosen = bool(people)
    resit.save(update_fields=["only_chosen"])
    # Somebody who has left the course finds their work again if they come back.
    resit.chosen.set([*people, *_with_work(resit)] if people else [])
    if people:
        template = gettext_noop("Set “%(title)s” for these students only: %(students)s.")
    else:
        template = gettext_noop("Set “%(title)s” for every student.")
    emails = ", ".join(sorted(each.email for each in people))
    record(actor, resit.course, "publishing.candidates", template, title=resit, students=emails)
