"""Who has which variant.

A student with no stored number gets the least used one, in the order of enrolment. A newcomer
therefore moves nobody, and reading needs no writing. Anything else that could shift those numbers
stores them first. A team works on the number of its first member; the others' own lie unused.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet, TextChoices
from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from assignments.accounts.models import User
from assignments.courses.actions import class_changing
from assignments.courses.models import Course, Enrolment, Role
from assignments.courses.permissions import require_staff
from assignments.courses.trail import record
from assignments.labs.locking import locked
from assignments.labs.models import Lab, StudentVariant
from assignments.publishing.actions import require_instructor
from assignments.submissions.models import Credit
from assignments.teams.models import Team
from assignments.teams.reading import line_ups, teams_by_student

STAFF_VARIANT = 1


class Order(TextChoices):
    ROSTER = "roster", gettext_lazy("In the roster’s order")
    GROUPS = "groups", gettext_lazy("In the roster’s order, from 1 in each group")


class Holder(NamedTuple):
    enrolment: Enrolment
    variant: int | None
    has_uploads: bool
    team: Team | None


def variant_of(lab: Lab, person: User, *, alone: bool = False) -> int | None:
    """Their team's, unless `alone`. None if the lab has no variants."""
    if not lab.variant_count:
        return None
    teams = [] if alone else line_ups([lab.pk], [person.pk])
    holder = next((members[0] for _lab, members in teams), person.pk)
    own = lab.student_variants.filter(student=holder).values_list("number", flat=True).first()
    return own or _numbers(lab).get(holder, STAFF_VARIANT)


def holders(viewer: User, lab: Lab, page: Iterable[Enrolment] | None = None) -> list[Holder]:
    """For staff: every student in the roster's order, or one `page` of the roster."""
    require_staff(viewer, lab.assignment.course)
    enrolments = list(roster(lab).select_related("user") if page is None else page)
    people = None if page is None else [each.user_id for each in enrolments]
    numbers, started = _shared(lab, _numbers(lab)), _started(lab, people)
    teams = teams_by_student(lab, people)
    return [
        Holder(each, numbers.get(each.user_id), each.user_id in started, teams.get(each.user_id))
        for each in enrolments
    ]


def roster(lab: Lab) -> QuerySet[Enrolment]:
    return Enrolment.objects.filter(course=lab.assignment.course_id, role=Role.STUDENT).order_by(
        "id"
    )


def settle(lab: Lab) -> dict[int, int]:
    """Store every student's number, with the lab locked."""
    stored = _stored(lab)
    dealt = _dealt(lab, stored)
    _save(lab, dealt)
    return stored | dealt


def pin_variant(lab: Lab, students: Iterable[int], number: int | None) -> None:
    """Make it their own, with the lab locked."""
    if number:
        settle(lab)
        _save(lab, dict.fromkeys(students, number))


def keep_variants(lab: Lab, resit: Lab) -> None:
    """Give each student in a new resit the number that they have in `lab`."""
    _save(resit, _shared(lab, _numbers(lab)))


def pass_variants(course: Course, old: User, new: User) -> None:
    """Call it before a student's place passes to another account."""
    for lab in _with_variants(course):
        if number := settle(locked(lab)).get(old.pk):
            lab.student_variants.filter(student=old).delete()
            _save(lab, {new.pk: number})


@transaction.atomic
def assign_variants(actor: User, lab: Lab, numbers: Mapping[int, int]) -> int:
    """By student's id; returns how many changed. Earlier uploads count as they were graded.

    A student's teammates get the number too.
    """
    lab = _held(actor, lab)
    emails = dict(roster(lab).values_list("user", "user__email"))
    for student, number in numbers.items():
        if student not in emails:
            raise ValidationError({"student": _("This person is not a student of the course.")})
        if not 1 <= number <= lab.variant_count:
            raise ValidationError({"variant": no_such_variant(lab)})
    numbers = dict(numbers)
    for _lab, members in line_ups([lab.pk]):
        if len(given := {numbers[each] for each in members if each in numbers}) > 1:
            refusal = _("These students are a team, and must have one variant: %(students)s.")
            names = ", ".join(emails[each] for each in members if each in numbers)
            raise ValidationError({"variant": refusal % {"students": names}})
        if given:
            numbers |= dict.fromkeys(members, given.pop())
    before, changed = _change(lab, numbers)
    template = gettext_noop(
        "Changed the variant of %(student)s in “%(lab)s” from %(old)s to %(new)s."
    )
    for student, number in changed.items():
        values = {"student": emails[student], "old": before[student], "new": number}
        _record(actor, lab, template, **values)
    return len(changed)


@transaction.atomic
def deal_variants(actor: User, lab: Lab, order: str) -> int:
    """Number the class 1, 2, 3 and round again. Those who have uploaded keep their variants."""
    lab = _held(actor, lab)
    if order not in Order.values:
        raise ValidationError({"order": _("Choose an order.")})
    places: Counter[str] = Counter()
    started, numbers = _started(lab), {}
    # A team takes one place, that of its first member.
    following = {each for _lab, members in line_ups([lab.pk]) for each in members[1:]}
    for student, group in roster(lab).values_list("user", "group"):
        if student in following:
            continue
        within = group if order == Order.GROUPS else ""
        if student not in started:
            numbers[student] = places[within] % lab.variant_count + 1
        places[within] += 1
    if changed := len(_change(lab, numbers)[1]):
        template = gettext_noop(
            "Dealt the variants of “%(lab)s” by the roster. Changed: %(count)s."
        )
        _record(actor, lab, template, count=changed)
    return changed


def no_such_variant(lab: Lab) -> str:
    return _("A variant is a number from 1 to %(count)s.") % {"count": lab.variant_count}


def require_variants(actor: User, lab: Lab) -> None:
    require_instructor(actor, lab.assignment.course)
    if not lab.variant_count:
        raise ValidationError(_("This lab has no variants."))


@receiver(class_changing)
def settle_course(course: Course, **_signal: object) -> None:
    for lab in _with_variants(course):
        settle(locked(lab))


def _with_variants(course: Course) -> QuerySet[Lab]:
    return Lab.objects.filter(assignment__course=course).exclude(variants_json="")


def _held(actor: User, lab: Lab) -> Lab:
    lab = locked(lab)
    require_variants(actor, lab)
    return lab


def _change(lab: Lab, numbers: Mapping[int, int]) -> tuple[dict[int, int], dict[int, int]]:
    own = settle(lab)
    _save(lab, {student: n for student, n in numbers.items() if own.get(student) != n})
    before, after = _shared(lab, own), _shared(lab, {**own, **numbers})
    return before, {student: n for student, n in after.items() if before.get(student) != n}


def _shared(lab: Lab, own: dict[int, int]) -> dict[int, int]:
    firsts = {each: members[0] for _lab, members in line_ups([lab.pk]) for each in members}
    return own | {each: own[first] for each, first in firsts.items() if first in own}


def _numbers(lab: Lab) -> dict[int, int]:
    stored = _stored(lab)
    return stored | _dealt(lab, stored)


def _stored(lab: Lab) -> dict[int, int]:
    return dict(lab.student_variants.values_list("student", "number"))


def _dealt(lab: Lab, stored: dict[int, int]) -> dict[int, int]:
    if not (numbers := range(1, lab.variant_count + 1)):
        return {}
    used, dealt = Counter(stored.values()), {}
    for student in roster(lab).values_list("user", flat=True):
        if student not in stored:
            dealt[student] = min(numbers, key=used.__getitem__)
            used[dealt[student]] += 1
    return dealt


def _save(lab: Lab, numbers: Mapping[int, int]) -> None:
    StudentVariant.objects.bulk_create(
        [StudentVariant(lab=lab, student_id=pk, number=n) for pk, n in numbers.items()],
        batch_size=500,
        update_conflicts=True,
        update_fields=["number"],
        unique_fields=["lab", "student"],
    )


def _started(lab: Lab, people: list[int] | None = None) -> set[int]:
    credits = Credit.objects.filter(assignment=lab.pk)
    credits = credits if people is None else credits.filter(person__in=people)
    return set(credits.values_list("person", flat=True))


def _record(actor: User, lab: Lab, template: str, **values: object) -> None:
    record(actor, lab.assignment.course, "labs.assign", template, lab=lab.assignment, **values)
