"""Asking for a practice run."""

from collections.abc import Sequence

from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.accounts.rate_limits import TooOften, admit_practice
from assignments.grading.models import UNFINISHED, PracticeRun
from assignments.grading.queue import announce_each
from assignments.grading.runs import TURN_FOR_EACH_UPLOAD
from assignments.grading.storing import queued_transaction
from assignments.labs.dealing import variant_of
from assignments.practice.permissions import require_member
from assignments.publishing.models import Assignment
from assignments.uploads.receiving import storable, upload_of

# A run holds its upload until it is graded, so this bounds what one person can pile up.
MOST_UNFINISHED = 5


def practise(
    author: User,
    assignment: Assignment,
    file: Sequence["File[bytes]"] = (),
    path: Sequence[str] = (),
    source: str = "",
) -> PracticeRun:
    """Queue files or pasted code for the public cases of the assignment's current tests."""
    require_member(author, assignment)
    upload = storable(upload_of(file, path, source))
    variant = variant_of(assignment.part_of.lab, author) if assignment.part_of else None
    with queued_transaction():
        admit_practice(author)
        ahead = author.practice_runs.filter(state__in=UNFINISHED).count()
        if ahead >= MOST_UNFINISHED:
            reason = _("Your earlier practice runs have not finished. Wait for them and try again.")
            raise TooOften(reason, retry_after=TURN_FOR_EACH_UPLOAD.seconds)
        run = author.practice_runs.create(
            assignment=assignment,
            version=assignment.current_version,
            variant=variant,
            file_name=upload.name,
            content=upload.content,
            turn=timezone.now() + TURN_FOR_EACH_UPLOAD * ahead,
        )
    transaction.on_commit(announce_each)
    return run
