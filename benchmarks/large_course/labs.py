"""Labs that are just past their deadline and half marked. `submissions` adds their code."""

from datetime import timedelta
from typing import Any

from django.db.models import F
from django.utils import timezone

from assignments.accounts.models import User
from assignments.comments.models import Comment, Thread
from assignments.courses.models import Course
from assignments.labs.actions import publish_ready_lab
from assignments.labs.answers import blanks_of, checked_answer
from assignments.labs.dealing import settle
from assignments.labs.models import Answer, Attachment, HandMark, Kind, Lab, StoredFile
from assignments.publishing.models import Assignment
from assignments.submissions.models import Credit, LabUpload
from assignments.teams.models import Membership, Team

UPLOADS_EACH = 5
ASKING_EVERY = 20
TEAM_SIZE = 3
LineUp = tuple[Team | None, list[User]]


def add_lab(instructor: User, course: Course, students: list[User]) -> Assignment:
    lab = _published(instructor, course)
    _hand_in(instructor, lab, {student: (None, [student]) for student in students})
    return lab.assignment


def add_team_lab(instructor: User, course: Course, students: list[User]) -> Assignment:
    """The last tenth of the class has no team yet."""
    lab = _published(instructor, course, title="Sample lab in teams", team_size=TEAM_SIZE)
    starts = range(0, len(students) * 9 // 10, TEAM_SIZE)
    teams = Team.objects.bulk_create(
        Team(assignment=lab.assignment, number=at // TEAM_SIZE + 1, code=f"{lab.pk}-{at}")
        for at in starts
    )
    line_ups = [
        (team, students[at : at + TEAM_SIZE]) for team, at in zip(teams, starts, strict=True)
    ]
    Membership.objects.bulk_create(
        Membership(team=team, assignment=lab.assignment, student=student)
        for team, members in line_ups
        for student in members
    )
    _hand_in(instructor, lab, {members[0]: (team, members) for team, members in line_ups})
    return lab.assignment


def _published(instructor: User, course: Course, **settings: Any) -> Lab:
    due_at = timezone.now() - timedelta(days=2)
    settings |= {"published_at": due_at - timedelta(days=14), "due_at": due_at}
    lab = publish_ready_lab(
        instructor, course, "unconstrained", late_penalty_per_day=10, **settings
    )
    settle(lab)
    return lab


def _hand_in(instructor: User, lab: Lab, by_author: dict[User, LineUp]) -> None:
    assignment, authors = lab.assignment, list(by_author)
    uploads = LabUpload.objects.bulk_create(
        LabUpload(assignment=assignment, author=author, team=team, variant=1, fingerprint=attempt)
        for attempt in range(UPLOADS_EACH)
        for author, (team, _members) in by_author.items()
    )
    # A day apart, and the last one late.
    assert assignment.due_at
    first = assignment.due_at - timedelta(days=UPLOADS_EACH - 1.5)
    assignment.lab_uploads.update(submitted_at=first + F("fingerprint") * timedelta(days=1))
    Credit.objects.bulk_create(
        Credit(upload_id=each.pk, assignment_id=lab.pk, person_id=member.pk)
        for each in uploads
        for member in by_author[each.author][1]
    )
    _answer(lab, uploads)
    _attach(lab, authors, uploads)
    HandMark.objects.bulk_create(
        HandMark(part=part, student=student, points=[1] * len(part.rubric), marked_by=instructor)
        for part in lab.parts.filter(kind=Kind.HAND)
        for author in authors[::2]
        for student in by_author[author][1]
    )
    _ask(uploads[: len(authors) : ASKING_EVERY])


def _answer(lab: Lab, uploads: list[LabUpload]) -> None:
    variant = lab.variant(1)
    assert variant
    for part in lab.parts.filter(kind=Kind.NUMBERS):
        one = checked_answer(part, variant, {blank.name: "1" for blank in blanks_of(part, variant)})
        same = {name: getattr(one, name) for name in ("typed", "share", "checked_json", "basis")}
        Answer.objects.bulk_create(Answer(upload=each, part=part, **same) for each in uploads)


def _attach(lab: Lab, students: list[User], uploads: list[LabUpload]) -> None:
    """The files are short, as a real one is stored outside its row."""
    part = lab.parts.get(takes_file=True)
    stored = StoredFile.objects.bulk_create(StoredFile(content=b"%PDF") for _ in students)
    files = dict(zip(students, stored, strict=True))
    Attachment.objects.bulk_create(
        Attachment(upload=each, part=part, file=files[each.author], name="report.pdf", size=4)
        for each in uploads
    )


def _ask(uploads: list[LabUpload]) -> None:
    now = timezone.now()
    threads = Thread.objects.bulk_create(
        Thread(assignment=each.assignment, lab_upload=each, updated_at=now) for each in uploads
    )
    asked = {"by_staff": False, "text": "Sample", "awaits_staff": True, "created_at": now}
    Comment.objects.bulk_create(
        Comment(thread=thread, author=upload.author, **asked)
        for thread, upload in zip(threads, uploads, strict=True)
    )
