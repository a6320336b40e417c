"""The sample course's lab: the ready-made one, with one upload marked and one still to mark."""

from contextlib import suppress
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone

from assignments.accounts.models import User
from assignments.comments.actions import start_thread
from assignments.courses.models import Course, Role
from assignments.grading.models import GradingRun
from assignments.labs.actions import publish_ready_lab
from assignments.labs.answers import right_answers
from assignments.labs.dealing import roster, variant_of
from assignments.labs.marks import give_mark
from assignments.labs.models import Lab
from assignments.labs.parts import parts_of
from assignments.submissions.models import LabUpload
from assignments.uploads.labs import hand_in_lab
from reference.catalogue import get_task

READY = "unconstrained"
DUE_IN = timedelta(days=9)
# The third student who can sign in is left with nothing handed in, to try the lab from the start.
AUTHORS = ("student1@example.com", "student2@example.com")
REPORT = b"A sample report. A student would attach a PDF with the work by hand.\n"


def add_lab(instructor: User, course: Course) -> None:
    if not Lab.objects.filter(assignment__course=course).exists():
        day = timezone.localtime(timezone=course.zone) + DUE_IN
        due_at = day.replace(hour=23, minute=59, second=0, microsecond=0)
        publish_ready_lab(instructor, course, READY, due_at=due_at)


def add_lab_work(course: Course) -> None:
    """Only to an open lab that has none. One that people have changed may refuse it."""
    lab = Lab.objects.filter(assignment__course=course).first()
    if lab is None or lab.assignment.state != "open" or lab.assignment.lab_uploads.exists():
        return
    authors = [each.user for each in roster(lab).filter(user__email__in=AUTHORS)]
    if len(authors) == len(AUTHORS):
        instructor = course.enrolments.filter(role=Role.INSTRUCTOR).earliest("id").user
        with suppress(ValidationError):
            _add_work(instructor, lab, *authors)


@transaction.atomic
def _add_work(instructor: User, lab: Lab, first: User, second: User) -> None:
    parts = parts_of(lab)
    code = "\n\n".join(get_task(p.task.task_slug).reference_source() for p in parts if p.task)
    _hand_in(instructor, lab, first, code)
    for part in parts:
        if part.takes_file:
            points = [criterion.points for criterion in part.criteria]
            give_mark(instructor, part, first, points, "A sample comment on the report.")
    question = "A sample question: may I hand in the programs later?"
    start_thread(second, _hand_in(instructor, lab, second, ""), question)
    # Like the rest of the classwork, it lets a visitor's own upload go first.
    GradingRun.objects.filter(submission__assignment__part_of=lab.pk).update(background=True)


def _hand_in(instructor: User, lab: Lab, student: User, code: str) -> LabUpload:
    variant = lab.variant(variant_of(lab, student))
    answers = {
        part.pk: {blank.name: f"{value:.6f}" for blank, value in values}
        for part, values in (right_answers(instructor, lab, variant) if variant else ())
    }
    files = {
        part.pk: ContentFile(REPORT, "sample-report.txt")
        for part in lab.parts.filter(takes_file=True)
    }
    return hand_in_lab(student, lab, source=code, answers=answers, attachments=files)
