"""Which items await a mark. It is `Part.awaits_mark`, asked of the database for a whole class."""

from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Exists, OuterRef, QuerySet

from assignments.courses.models import Course, Role
from assignments.labs.models import Kind, Part
from assignments.submissions.models import Credit
from assignments.teams.reading import line_ups

# Every page of a course's staff counts these. The ORM cannot join to the rows of a grouping, and
# without one the database compares each upload with every other of its student. The parts are
# named in each join, so that no other lab's rows are read.
AWAITED = """
SELECT {columns}
FROM (
    SELECT person_id AS person, max(upload_id) AS upload
    FROM assignments_credit WHERE assignment_id = %s GROUP BY person_id
) AS newest
JOIN assignments_part part ON part.id IN ({parts})
LEFT JOIN assignments_handmark mark
    ON mark.student_id = newest.person AND mark.part_id = part.id AND mark.part_id IN ({parts})
LEFT JOIN assignments_attachment attached
    ON attached.upload_id = newest.upload AND attached.part_id = part.id
    AND attached.part_id IN ({parts})
LEFT JOIN assignments_storedfile file ON file.id = attached.file_id
LEFT JOIN assignments_labupload upload ON upload.id = newest.upload
LEFT JOIN assignments_membership member
    ON member.assignment_id = %s AND member.student_id = newest.person
WHERE newest.person IN (
    SELECT user_id FROM assignments_enrolment WHERE course_id = %s AND role = %s
) AND CASE WHEN mark.id IS NULL THEN attached.id IS NOT NULL OR NOT part.takes_file
    ELSE file.created_at > mark.marked_at END
"""
# Whose an item is: a team's, or one student's.
OWNER = "coalesce(member.team_id, -newest.person)"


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
    times, ids = (
        "file.created_at, upload.submitted_at",
        "part.id, person, part.lab_id, newest.upload",
    )
    found = _awaited(course, parts, f"{times}, {OWNER}, mark.id, {ids}")
    rows = sorted(
        (Waiting(_aware(came_at or sent_at), part, person, lab, upload, mark is not None), owner)
        for came_at, sent_at, owner, mark, part, person, lab, upload in found
    )
    items: dict[tuple[int, int], Waiting] = {}
    for row, owner in rows:
        items.setdefault((row.part_id, owner), row)
    return list(items.values())


def count_waiting(course: Course, parts: Sequence[Part]) -> int:
    """How many `waiting_in` would list."""
    by_part = _awaited(course, parts, f"count(DISTINCT {OWNER})", "GROUP BY part.id")
    return sum(count for (count,) in by_part)


def waiting_students(course: Course, parts: Sequence[Part]) -> set[tuple[int, int]]:
    """The ids of a part and a student, for each member of a team."""
    return set(_awaited(course, parts, "part.id, person"))


def _awaited(course: Course, parts: Sequence[Part], columns: str, ending: str = "") -> list[Any]:
    """A branch for each lab: joined to its parts by id, the planner expects next to no rows."""
    branches, values = [], []
    for lab in {part.lab_id for part in parts}:
        own = [part.pk for part in parts if part.lab_id == lab]
        branches.append(
            AWAITED.format(columns=columns, parts=", ".join(["%s"] * len(own))) + ending
        )
        values += [lab, *own, *own, *own, lab, course.pk, Role.STUDENT.value]
    if not branches:
        return []
    with connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(branches), values)
        return list(cursor.fetchall())


def _aware(moment: datetime) -> datetime:
    """SQLite keeps no zone."""
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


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
