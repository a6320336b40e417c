"""Looks up whose terms differ from the class's, in a few queries for any number of people."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import DateTimeField, QuerySet, Value

from assignments.accounts.models import User
from assignments.courses.models import Enrolment, Role
from assignments.deadlines.models import Extension, GroupDeadline
from assignments.deadlines.terms import Terms, terms_of
from assignments.long_lists import among
from assignments.prepared import prepared
from assignments.publishing.models import Assignment
from assignments.teams.reading import line_ups

Key = tuple[int, int]
"""A person's id and an assignment's."""
Ids = Iterable[int]
"""Of people: a list, or a queryset, which spares sending thousands of them to the database."""


class _GroupRow(NamedTuple):
    """A `GroupDeadline` without the cost of a model. A course may have thousands."""

    assignment: int
    group: str
    days: int | None
    due_at: datetime | None
    closes_at: datetime | None


def terms_for(assignment: Assignment, person: User) -> Terms:
    found = own_terms([assignment], [person.pk])
    return found.get((person.pk, assignment.pk)) or terms_of(assignment)


def is_on_time_for_all(assignment: Assignment, moment: datetime) -> bool:
    """Whatever a person's terms. Only a group's deadline can come before the class's."""
    if terms_of(assignment).late_days(moment):
        return False
    return not _a_group_deadline(assignment=assignment.part_of_id or assignment.pk)


def show_group_dates(assignments: Sequence[Assignment], viewer: User) -> None:
    """Put the dates of the viewer's group in place of the class's. Do not save them afterwards."""
    found = unextended_terms(assignments, [viewer.pk])
    for each in assignments:
        if terms := found.get((viewer.pk, each.pk)):
            each.due_at, each.closes_at = terms.due_at, terms.closes_at


def own_terms(assignments: Sequence[Assignment], people: Ids) -> dict[Key, Terms]:
    """Only those that are not `terms_of` the assignment. A team has the best of its members'."""
    in_labs = _covered([each for each in assignments if each.is_lab or each.part_of_id])
    teams = line_ups(list(in_labs), people) if in_labs else []
    if teams:
        people = {*people, *(member for _lab, members in teams for member in members)}
    terms = individual_terms(assignments, people)
    for lab, members in teams:
        for each in in_labs[lab]:
            keys = [(member, each.pk) for member in members]
            if any(key in terms for key in keys):
                team = [terms.get(key) or terms_of(each) for key in keys]
                terms |= {key: own.shared_with(team) for key, own in zip(keys, team, strict=True)}
    return terms


def individual_terms(assignments: Sequence[Assignment], people: Ids) -> dict[Key, Terms]:
    """`own_terms` as they would be with no teams."""
    covered = _covered(assignments)
    groups, extensions = _exceptions(list(covered), people)
    terms = _group_terms(assignments, people, groups) | _exemptions(assignments, people)
    for pk, student, due_at, extra in extensions:
        for each in covered[pk]:
            usual = terms.get((student, each.pk)) or terms_of(each)
            terms[student, each.pk] = usual.with_extension(due_at, extra)
    return terms


def unextended_terms(assignments: Sequence[Assignment], people: Ids) -> dict[Key, Terms]:
    """Before any extension or team: a group's dates, and resits that are set for others."""
    found = GroupDeadline.objects.filter(assignment__in=list(_covered(assignments)))
    groups = [_GroupRow(*row) for row in found.values_list(*_GroupRow._fields)]
    return _group_terms(assignments, people, groups) | _exemptions(assignments, people)


def _exceptions(
    assignments: list[int], people: Ids
) -> tuple[list[_GroupRow], list[tuple[int, int, datetime | None, int]]]:
    groups, extensions = [], []
    for pk, student, due_at, number, group, closes_at in _exception_rows(
        assignments=assignments, people=people
    ):
        if student:
            extensions.append((pk, student, due_at, number or 0))
        else:
            groups.append(_GroupRow(pk, group, number, due_at, closes_at))
    return groups, extensions


@prepared
def _exception_rows(assignments: list[int], people: Ids) -> QuerySet[Any, tuple[Any, ...]]:
    """Groups' dates and extensions in one query, since every poll of a report reads them."""
    of_groups = GroupDeadline.objects.filter(assignment__in=assignments).order_by()
    of_people = Extension.objects.filter(assignment__in=assignments, student__in=people).order_by()
    nobody, no_group, no_closing = Value(0), Value(""), Value(None, DateTimeField())
    rows = of_groups.values_list("assignment", nobody, "due_at", "days", "group", "closes_at")
    own = of_people.values_list(
        "assignment", "student", "due_at", "extra_attempts", no_group, no_closing
    )
    return rows.union(own, all=True)


@prepared
def _a_group_deadline(assignment: int) -> QuerySet[Any, tuple[int]]:
    return GroupDeadline.objects.filter(assignment=assignment).order_by().values_list("pk")[:1]


def _group_terms(
    assignments: Sequence[Assignment], people: Ids, groups: list[_GroupRow]
) -> dict[Key, Terms]:
    covered, courses = _covered(assignments), {each.course_id for each in assignments}
    if not groups:
        return {}
    members = Enrolment.objects.filter(among("user", people), course__in=courses, role=Role.STUDENT)
    rows = members.order_by().values_list("user", "course", "group", "other_groups")
    theirs = {name for *_ids, first, others in rows for name in (first, *others.split("\n"))}
    shared = defaultdict(list)
    for row in (each for each in groups if each.group in theirs):
        own = GroupDeadline(days=row.days, due_at=row.due_at, closes_at=row.closes_at)
        for each in covered[row.assignment]:
            shared[each.course_id, row.group].append((each.pk, terms_of(each, own)))
    # Of a student's groups that have dates of their own, the first decides.
    return {
        (person, pk): terms
        for person, course, first, others in rows
        for group in reversed([first, *others.split("\n")])
        for pk, terms in shared.get((course, group), ())
    }


def _covered(assignments: Sequence[Assignment]) -> dict[int, list[Assignment]]:
    """By the id of the one that holds their extensions and groups' dates: a lab, for its tasks."""
    covered = defaultdict(list)
    for each in assignments:
        covered[each.part_of_id or each.pk].append(each)
    return covered


def _exemptions(assignments: Sequence[Assignment], people: Ids) -> dict[Key, Terms]:
    exempt = {a.pk: replace(terms_of(a), exempt=True) for a in assignments if a.only_chosen}
    if not exempt:
        return {}
    chosen = set(Assignment.objects.filter(pk__in=list(exempt)).values_list("chosen", "pk"))
    keys = ((person, pk) for person in people for pk in exempt)
    return {key: exempt[key[1]] for key in keys if key not in chosen}
