"""A submission's code as the grader read it, so that line numbers agree with the report's."""

from typing import NamedTuple

from django.shortcuts import get_object_or_404

from assignments import permissions
from assignments.models import User
from worker.intake import Rejection, Upload, read_files


class SourceFile(NamedTuple):
    name: str
    text: str


def source_files(viewer: User, submission_id: int) -> list[SourceFile]:
    """Empty for an upload that is not text."""
    submission = get_object_or_404(permissions.visible_submissions(viewer), pk=submission_id)
    try:
        program = read_files(Upload(submission.file_name, bytes(submission.content)))
    except Rejection:
        return []
    return [SourceFile(name, text) for name, text in program.files.items()]
