from functools import partial

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction

from assignments import permissions
from assignments.grading.queue import announce
from assignments.grading.seeds import hidden_seed
from assignments.models import Assignment, GradingRun, Submission, User
from assignments.submissions.models import MAX_FILE_NAME
from assignments.validators import NOT_PLAIN_TEXT
from worker.intake import MAX_UPLOAD_BYTES


def submit(author: User, assignment: Assignment, file_name: str, content: bytes) -> Submission:
    """Store an upload as it came and queue it. What is in the file is for the report to judge."""
    permissions.require(
        permissions.can_submit(author, assignment), "You are not enrolled in this course."
    )
    _check(file_name, content)
    with transaction.atomic():
        submission = Submission.objects.create(
            assignment=assignment,
            author=author,
            file_name=NOT_PLAIN_TEXT.sub("\N{REPLACEMENT CHARACTER}", file_name),
            content=content,
            size=len(content),
        )
        run = GradingRun.objects.create(
            submission=submission,
            seed=hidden_seed(assignment, author),
            version=assignment.current_version,
        )
        submission.current_run = run
        submission.save(update_fields=["current_run"])
        transaction.on_commit(partial(announce, run.pk))
    return submission


def submit_file(author: User, assignment: Assignment, file: "File[bytes]") -> Submission:
    """`submit` for a request's file, reading no more of it than the limit needs."""
    return submit(author, assignment, file.name or "", file.read(MAX_UPLOAD_BYTES + 1))


def _check(file_name: str, content: bytes) -> None:
    if not 0 < len(file_name) <= MAX_FILE_NAME:
        raise ValidationError({"file": f"The file's name must have 1 to {MAX_FILE_NAME} letters."})
    if not content:
        raise ValidationError({"file": "The file is empty. Save it and upload it again."})
    if len(content) > MAX_UPLOAD_BYTES:
        raise ValidationError(
            {"file": f"The file is larger than the limit of {MAX_UPLOAD_BYTES // 1024:,} KiB."}
        )
