"""What a request hands in, as one upload."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils.translation import gettext as _

from assignments.submissions.models import MAX_FILE_NAME
from assignments.uploads.limits import too_large
from assignments.validators import NOT_PLAIN_TEXT
from assignments.wording import translated
from worker.intake import MAX_UPLOAD_BYTES, Rejection, Upload, check_limits

PASTED_NAME = "solution.py"


def upload_of(files: Sequence["File[bytes]"], paths: Sequence[str], source: str) -> Upload:
    """`paths` are the files' places in their folder, which a form's file names do not keep."""
    if files and source.strip():
        raise ValidationError({"file": _("Send either a file or pasted code, not both.")})
    if source.strip():
        return Upload(PASTED_NAME, source.replace("\r\n", "\n").encode(errors="replace"))
    if not files:
        raise ValidationError({"file": _("Choose a file to upload, or paste your code.")})
    if paths and len(paths) != len(files):
        raise ValidationError({"path": _("Give one path for each file, or none.")})
    if sum(file.size for file in files) > MAX_UPLOAD_BYTES:
        raise ValidationError({"file": too_large()})
    names = paths or [file.name or "" for file in files]
    with rejection_as_error():
        return Upload.from_files([(n, file.read()) for n, file in zip(names, files, strict=True)])


def storable(upload: Upload) -> Upload:
    """The upload under a name that any database takes, if it is within the limits."""
    if not 0 < len(upload.name) <= MAX_FILE_NAME:
        problem = _("The file's name must have 1 to %(most)s letters.") % {"most": MAX_FILE_NAME}
    elif not upload.content:
        problem = _("The file is empty. Save it and upload it again.")
    elif len(upload.content) > MAX_UPLOAD_BYTES:
        problem = too_large()
    else:
        with rejection_as_error():
            check_limits(upload)
        return Upload(NOT_PLAIN_TEXT.sub("\N{REPLACEMENT CHARACTER}", upload.name), upload.content)
    raise ValidationError({"file": problem})


@contextmanager
def rejection_as_error() -> Iterator[None]:
    try:
        yield
    except Rejection as rejection:
        raise ValidationError({"file": translated(rejection.finding.text)}) from None
