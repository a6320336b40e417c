"""Keeping the editor's text, and the texts that it can start from."""

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from assignments.accounts.models import User
from assignments.practice.models import Draft
from assignments.practice.permissions import require_member
from assignments.publishing.models import Assignment
from assignments.submissions.models import Submission
from assignments.submissions.permissions import work_of
from worker.intake import Rejection, Upload, read_files
from worker.intake.formats import is_zip
from worker.intake.limits import MAX_SOURCE_CHARACTERS


class DraftConflict(Exception):
    """The draft is no longer the one that the sender had seen."""

    def __init__(self, stored: Draft) -> None:
        super().__init__(f"The draft is at revision {stored.revision}.")
        self.stored = stored


def draft_of(author: User, assignment: Assignment) -> Draft:
    """Before the first save it is empty, at revision 0."""
    stored = Draft.objects.filter(author=author, assignment=assignment).first()
    return stored or Draft(author=author, assignment=assignment)


def save_draft(author: User, assignment: Assignment, text: str, revision: int) -> Draft:
    """Replace the draft at `revision`, or raise `DraftConflict`. Sending it twice does no harm."""
    require_member(author, assignment)
    text = text.replace("\r\n", "\n")
    if len(text) > MAX_SOURCE_CHARACTERS:
        refusal = _("A draft may have at most %(most)s characters.")
        raise ValidationError({"text": refusal % {"most": MAX_SOURCE_CHARACTERS}})
    draft, _is_new = Draft.objects.get_or_create(author=author, assignment=assignment)
    # With nothing stored there is nothing to overwrite, whatever revision the sender remembers.
    seen = revision if draft.revision else 0
    saved = {"text": text, "revision": seen + 1, "saved_at": timezone.now()}
    if draft.revision == seen and Draft.objects.filter(pk=draft.pk, revision=seen).update(**saved):
        return Draft(pk=draft.pk, author=author, assignment=assignment, **saved)
    draft.refresh_from_db()
    if draft.text != text:
        raise DraftConflict(draft)
    return draft


def last_attempt(author: User, assignment: Assignment) -> str | None:
    """The text of the newest submission, as the grader read it, if that is one Python file."""
    newest = Submission.objects.filter(work_of(author, assignment)).defer("content").first()
    # No character takes more than four bytes, so a larger upload need not be fetched.
    if newest is None or newest.size > 4 * MAX_SOURCE_CHARACTERS:
        return None
    if is_zip(content := bytes(newest.content)):
        return None
    try:
        sources = read_files(Upload(newest.file_name, content))
    except Rejection:
        return None
    return None if sources.cells else sources.shown(next(iter(sources.files)))
