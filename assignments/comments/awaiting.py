"""What awaits a course's staff: comments, requests for a re-mark, and items to mark by hand."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet
from django.db.models.functions import Coalesce

from assignments.accounts.models import User
from assignments.comments.models import Comment, Remark, Thread
from assignments.courses.models import Course, Role
from assignments.courses.permissions import require_staff
from assignments.labs.models import Part
from assignments.marking.listing import item_link
from assignments.marking.waiting import Waiting, count_waiting, hand_parts, waiting_in
from assignments.submissions.models import Credit

KINDS = ("remark", "comment", "mark")
# Of each part's items, so many are named on the course's tab. The lab's own tab lists them all.
NAMED = 5


class Said(NamedTuple):
    """A comment's place in the queue."""

    since: datetime
    comment_id: int


@dataclass(frozen=True)
class Awaited:
    kind: str
    since: datetime
    assignment: int
    student: User
    link: str
    submission: int | None = None
    lab_upload: int | None = None
    thread: int | None = None
    text: str = ""
    part: int | None = None
    newer_file: bool = False


class Pile(NamedTuple):
    part: Part
    size: int
    oldest: list[Awaited]


def awaiting_comments(viewer: User, course: Course) -> QuerySet[Comment]:
    """Oldest first, one for each thread that waits."""
    require_staff(viewer, course)
    found = _of_present_students(course).select_related("author", "thread__assignment__part_of")
    return found.defer("thread__assignment__statements", "thread__assignment__part_of__statements")


def piles_to_mark(viewer: User, course: Course) -> list[Pile]:
    """One for each part that has items waiting."""
    require_staff(viewer, course)
    parts, rows = list(hand_parts(course).select_related("lab__assignment")), defaultdict(list)
    for row in waiting_in(course, parts):
        rows[row.part_id].append(row)
    named = described([row for each in rows.values() for row in each[:NAMED]])
    return [
        Pile(part, len(rows[part.pk]), [each for each in named if each.part == part.pk])
        for part in parts
        if part.pk in rows
    ]


def queue_of(viewer: User, course: Course, kind: str = "") -> list[Said | Waiting]:
    """All that awaits, or one of `KINDS`, oldest first. Pass a page of it to `described`."""
    rows = awaiting_comments(viewer, course).values_list("created_at", "pk", "thread__remark")
    said = [Said(since, pk) for since, pk, remark in rows if kind in ("", _kind(remark))]
    to_mark = waiting_in(course, list(hand_parts(course))) if kind in ("", "mark") else []
    queue: list[Said | Waiting] = [*said, *to_mark]
    return sorted(queue, key=lambda each: each.since)


def described(queue: Sequence[Said | Waiting]) -> list[Awaited]:
    said = [each.comment_id for each in queue if isinstance(each, Said)]
    comments = Comment.objects.select_related("author", "thread").in_bulk(said)
    students = User.objects.in_bulk([e.student_id for e in queue if isinstance(e, Waiting)])
    return [
        _of_comment(comments[each.comment_id])
        if isinstance(each, Said)
        else _of_item(each, students[each.student_id])
        for each in queue
    ]


def count_awaiting(course: Course) -> int:
    """The number on the course's tab. The caller has checked who is asking."""
    return _of_present_students(course).count() + count_waiting(course, list(hand_parts(course)))


def settle(thread: Thread) -> None:
    """Mark the comment on which a locked thread now waits, if any."""
    standing = thread.comments.filter(withdrawn_at=None)
    if thread.remark != Remark.OPEN:
        answer = standing.filter(by_staff=True).last()
        standing = standing.filter(pk__gt=answer.pk) if answer else standing
        if thread.cleared_at:
            standing = standing.filter(created_at__gt=thread.cleared_at)
    first = list(standing.values_list("pk", flat=True)[:1])
    thread.comments.filter(awaits_staff=True).update(awaits_staff=False)
    thread.comments.filter(pk__in=first).update(awaits_staff=True)


def _of_present_students(course: Course) -> QuerySet[Comment]:
    """A team's thread waits while any of them is left, whoever wrote in it."""
    students = course.enrolments.filter(role=Role.STUDENT)
    upload = Coalesce(OuterRef("thread__lab_upload"), OuterRef("thread__submission__lab_upload"))
    credits = Credit.objects.filter(upload=upload, person__in=students.values("user"))
    present = Exists(students.filter(user=OuterRef("author"))) | Exists(credits)
    return Comment.objects.filter(present, awaits_staff=True, thread__assignment__course=course)


def _kind(remark: str) -> str:
    return "remark" if remark == Remark.OPEN else "comment"


def _of_comment(comment: Comment) -> Awaited:
    thread = comment.thread
    return Awaited(
        kind=_kind(thread.remark),
        since=comment.created_at,
        assignment=thread.assignment_id,
        student=comment.author,
        link=thread.link,
        submission=thread.submission_id,
        lab_upload=thread.lab_upload_id,
        thread=thread.pk,
        text=comment.text,
    )


def _of_item(row: Waiting, student: User) -> Awaited:
    return Awaited(
        kind="mark",
        since=row.since,
        assignment=row.lab_id,
        student=student,
        link=item_link(row.lab_id, row.part_id, row.student_id),
        lab_upload=row.upload_id,
        part=row.part_id,
        newer_file=row.is_marked,
    )
