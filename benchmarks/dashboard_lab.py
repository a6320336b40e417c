"""A lab that is just past its deadline and half marked. `dashboard_data` adds its code."""

from datetime import timedelta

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

UPLOADS_EACH = 5
ASKING_EVERY = 20


def add_lab(instructor: User, course: Course, students: list[User]) -> Assignment:
    due_at = timezone.now() - timedelta(days=2)
    dates = {"published_at": due_at - timedelta(days=14), "due_at": due_at}
    lab = publish_ready_lab(instructor, course, "unconstrained", late_penalty_per_day=10, **dates)
    settle(lab)
    uploads = LabUpload.objects.bulk_create(
        LabUpload(assignment=lab.assignment, author=student, variant=1, fingerprint=attempt)
        for attempt in range(UPLOADS_EACH)
        for student in students
    )
    # A day apart, and the last one late.
    first = due_at - timedelta(days=UPLOADS_EACH - 1.5)
    lab.assignment.lab_uploads.update(submitted_at=first + F("fingerprint") * timedelta(days=1))
    Credit.objects.bulk_create(
        Credit(upload=each, assignment=lab.assignment, person=each.author) for each in uploads
    )
    _answer(lab, uploads)
    _attach(lab, students, uploads)
    HandMark.objects.bulk_create(
        HandMark(part=part, student=student, points=[1] * len(part.rubric), marked_by=instructor)
        for part in lab.parts.filter(kind=Kind.HAND)
        for student in students[::2]
    )
    _ask(uploads[: len(students) : ASKING_EVERY])
    return lab.assignment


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
