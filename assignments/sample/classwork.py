"""Fills the sample course with students and their uploads. Workers grade those like any other."""

from datetime import datetime

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from assignments.accounts.models import User
from assignments.courses.models import Course, Enrolment
from assignments.grading.models import GradingRun
from assignments.grading.queue import announce
from assignments.grading.seeds import hidden_seed
from assignments.publishing.models import Assignment
from assignments.sample.stories import STARTED, Attempt, attempts_at
from assignments.submissions.fingerprints import fingerprint_of
from assignments.submissions.models import Submission
from worker.intake import Upload

CLASS_SIZE = 24
GROUPS = ("Sample group A", "Sample group B")
STUDENTS = {f"student{n}@example.com": f"Sample student {n}" for n in range(1, CLASS_SIZE + 1)}


@transaction.atomic
def add_classwork(course: Course) -> None:
    """Once only: the students' accounts, made in the same transaction, show that it was done."""
    known = set(User.objects.filter(email__in=STUDENTS).values_list("email", flat=True))
    if known == STUDENTS.keys():
        return
    for place, (email, name) in enumerate(STUDENTS.items()):
        if email not in known:
            user = User.objects.create(email=email, full_name=name, password=make_password(None))
            Enrolment.objects.create(course=course, user=user, group=group_at(place))
    enrolled = {user.email: user for user in User.objects.filter(enrolments__course=course)}
    students = [enrolled.get(email) for email in STUDENTS]
    now = timezone.now()
    uploads = []
    for assignment in course.assignments.first_sittings().filter(task_slug__in=STARTED):
        anchor = min(assignment.due_at or now, now)
        for attempt in attempts_at(assignment.task_slug, overdue=anchor < now):
            if author := students[attempt.student]:
                uploads.append((min(anchor + attempt.offset, now), assignment, author, attempt))
    runs = [_store(*upload) for upload in sorted(uploads, key=lambda upload: upload[0])]
    if runs:
        transaction.on_commit(announce)


def group_at(place: int) -> str:
    return GROUPS[place % len(GROUPS)]


def _store(at: datetime, assignment: Assignment, author: User, attempt: Attempt) -> GradingRun:
    """Not `submit`, which dates an upload now and puts it in the students' queue."""
    content = attempt.example.source.encode()
    submission = Submission.objects.create(
        assignment=assignment,
        author=author,
        file_name=f"{assignment.task_slug.replace('-', '_')}.py",
        content=content,
        size=len(content),
        fingerprint=fingerprint_of(Upload("solution.py", content)),
    )
    run = GradingRun.objects.create(
        submission=submission,
        seed=hidden_seed(assignment, author),
        version=assignment.current_version,
        background=True,
    )
    Submission.objects.filter(pk=submission.pk).update(current_run=run, submitted_at=at)
    return run
