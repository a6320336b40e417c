"""Which items await a mark. It is `Part.awaits_mark`, asked of the database for a whole class."""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, QuerySet

from assignments.courses.models import Course, Role
from assignments.labs.models import HandMark, Kind, Part
from assignments.submissions.models import Credit
from assignments.teams.reading import line_ups


class Waiting(NamedTuple):
    since: datetime
    part_id: int
    student_id: int
    lab_id: int
    upload_id: int
    is_marked: bool
    """It waits because a newer file has come."""


def hand_parts(course: Course) -> QuerySet[Part]:
    found = Part.objects.filter(lab__assignment__course=course, kind=Kind.HAND)
    return found.order_by("lab", "position")


def waiting_in(course: Course, parts: Sequence[Part]) -> list[Waiting]:
    """Oldest first, one for each team. The caller has checked who is asking."""
    students = course.enrolments.filter(role=Role.STUDENT).values_list("user", flat=True)
    rows = sorted(waiting_of(students, parts))
    teams = teams_in({row.lab_id for row in rows})
    items: dict[tuple[int, int], Waiting] = {}
    for row in rows:
        first = teams.get((row.lab_id, row.student_id), [row.student_id])[0]
        items.setdefault((row.part_id, first), row)
    return list(items.values())


def waiting_of(students: Iterable[int], parts: Sequence[Part]) -> list[Waiting]:
    """One for each student and part that waits, in no order."""
    if not parts:
        return []
    last = last_credits({part.lab_id for part in parts}, students)
    marks = HandMark.objects.filter(part=OuterRef("part"), student=OuterRef("person"))
    with_file = (
        last.annotate(
            part=F("upload__attachments__part"), since=F("upload__attachments__file__created_at")
        )
        .filter(part__in=[part.pk for part in parts])
        .filter(~Exists(marks.filter(marked_at__gte=OuterRef("since"))))
    )
    needing_none = (
        last.annotate(part=F("assignment__lab__parts"), since=F("upload__submitted_at"))
        .filter(part__in=[part.pk for part in parts if not part.takes_file])
        .filter(~Exists(marks))
    )
    columns = ("since", "part", "person", "assignment", "upload", Exists(marks))
    rows = (*needing_none.values_list(*columns), *with_file.values_list(*columns))
    # A part that has stopped taking files may be in both.
    return list({row[1:3]: Waiting._make(row) for row in rows}.values())


def last_credits(labs: Iterable[int], students: Iterable[int]) -> QuerySet[Credit]:
    """Of each student's last upload to each lab, which has all their files, carried over."""
    credits = Credit.objects.filter(assignment__in=list(labs)).order_by()
    later = credits.filter(
        assignment=OuterRef("assignment"), person=OuterRef("person"), upload__gt=OuterRef("upload")
    )
    return credits.filter(~Exists(later), person__in=students)


def teams_in(
    labs: Collection[int], people: Iterable[int] | None = None
) -> dict[tuple[int, int], list[int]]:
    """The ids of the whole team, by a lab's id and a member's."""
    return {(lab, person): team for lab, team in line_ups(labs, people) for person in team}
