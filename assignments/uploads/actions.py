import hashlib
import logging
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.accounts.rate_limits import admit_upload
from assignments.contests.finalists import before_upload
from assignments.courses.models import Course, Enrolment
from assignments.courses.permissions import STAFF
from assignments.grading.models import GradingRun
from assignments.grading.queue import announce_each
from assignments.grading.runs import next_turn
from assignments.grading.seeds import hidden_seed
from assignments.grading.storing import queued_transaction
from assignments.logs import about_submission
from assignments.prepared import prepared
from assignments.publishing.models import Assignment
from assignments.scores.reading import Standing, standing_of
from assignments.submissions.fingerprints import fingerprint_of
from assignments.submissions.models import Submission
from assignments.submissions.permissions import can_submit
from assignments.uploads.receiving import storable, upload_of
from worker.intake import Upload

logger = logging.getLogger(__name__)


def submit(
    author: User, assignment: Assignment, file_name: str, content: bytes, key: str = ""
) -> Submission:
    """Store an upload as it came and queue it. What is in the file is for the report to judge.

    The same file sent again with the same `key` is the first submission, not a second.
    """
    require(can_submit(author, assignment), _("You are not enrolled in this course."))
    if lab := assignment.part_of or (assignment if assignment.is_lab else None):
        raise ValidationError({"assignment": way_to(lab)})
    upload = storable(Upload(file_name, content))
    digest = _digest(key, assignment, content)
    seed = hidden_seed(assignment, author, upload)
    fingerprint = fingerprint_of(upload)
    with queued_transaction():
        enrolment = next(iter(_lock(user=author, course=assignment.course)), None)
        if digest and (earlier := author.submissions.filter(request_digest=digest).first()):
            return earlier
        admit_upload(author)
        if assignment.is_contest:
            assignment = before_upload(assignment, author)
        admit(author, assignment, enrolment)
        turn = next_turn(author.pk)
        submission = store(
            author, assignment, upload, seed, turn, request_digest=digest, fingerprint=fingerprint
        )
    transaction.on_commit(announce_each)
    with about_submission(submission.pk):
        logger.info("Stored %s bytes", len(content))
    return submission


def store(
    author: User, assignment: Assignment, upload: Upload, seed: int, turn: datetime, **fields: Any
) -> Submission:
    """A submission with its first run, in the caller's transaction."""
    submission = Submission.objects.create(
        assignment=assignment,
        author=author,
        file_name=upload.name,
        content=upload.content,
        size=len(upload.content),
        **fields,
    )
    submission.current_run = GradingRun.objects.create(
        submission=submission, seed=seed, version=assignment.current_version, turn=turn
    )
    submission.save(update_fields=["current_run"])
    return submission


def hand_in(
    author: User,
    assignment: Assignment,
    file: Sequence["File[bytes]"] = (),
    path: Sequence[str] = (),
    source: str = "",
    key: str = "",
) -> Submission:
    """`submit` for a request's fields: its files with their paths, or pasted code."""
    upload = upload_of(file, path, source)
    return submit(author, assignment, upload.name, upload.content, key)


def refusal(assignment: Assignment, standing: Standing) -> str:
    """Why a student who stands so may not upload now; empty if they may."""
    if standing.closes_at and standing.closed:
        closed = date_format(standing.closes_at.astimezone(assignment.course.zone), "j M Y, H:i T")
        return _(
            "This assignment closed on %(time)s. Ask your instructor if you need an extension."
        ) % {"time": closed}
    if standing.attempt_limit and not standing.attempts_left:
        return ngettext(
            "You have reached the limit of %(limit)s attempt.",
            "You have reached the limit of %(limit)s attempts.",
            standing.attempt_limit,
        ) % {"limit": standing.attempt_limit}
    return ""


def way_to(lab: Assignment) -> str:
    way = _(
        "Work for the lab “%(lab)s” is handed in as a whole, on its page %(page)s "
        "or through the API at %(route)s."
    )
    route = reverse("api:lab-uploads", args=[lab.pk])
    return way % {"lab": lab, "page": lab.get_absolute_url(), "route": route}


def _digest(key: str, assignment: Assignment, content: bytes) -> str:
    request = f"{assignment.pk}:{len(content)}:".encode() + content + key.encode(errors="replace")
    return hashlib.sha256(request).hexdigest() if key else ""


@prepared
def _lock(user: User, course: Course) -> QuerySet[Enrolment]:
    """Lock the enrolment until the upload is stored, so that two cannot share the last attempt.

    SQLite has no row locks; there the transaction holds the write lock from its start.
    """
    return Enrolment.objects.select_for_update().filter(course=course, user=user).order_by()


def admit(author: User, assignment: Assignment, enrolment: Enrolment | None) -> None:
    if enrolment and enrolment.role in STAFF:
        return
    # An extension only ever helps, so with no limit in force there is nothing to look up.
    # A group, though, may close before the class.
    is_free = (
        assignment.attempt_limit is None and not Standing(closes_at=assignment.closes_at).closed
    )
    groups = enrolment.groups if enrolment else []
    if is_free and not (groups and assignment.group_deadlines.filter(group__in=groups).exists()):
        return
    if reason := refusal(assignment, standing_of(assignment, author)):
        raise ValidationError(reason)
