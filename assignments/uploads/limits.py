"""The intake's limits, as a request meets them and as a person reads them."""

from django.utils.translation import gettext as _

from worker.intake.limits import MAX_FILES, MAX_UPLOAD_BYTES

# Room for the headers and the path of every file in a form.
MAX_REQUEST_BYTES = MAX_UPLOAD_BYTES + 1024 * MAX_FILES
# Of one lab upload, together. A report of thirty scanned pages fits.
MAX_ATTACHED_BYTES = 15 * 10**6


def too_large() -> str:
    return _(
        "The upload is larger than the limit of %(size)s MB. "
        "Leave out data and pictures, or clear the notebook’s outputs."
    ) % {"size": MAX_UPLOAD_BYTES // 10**6}


def too_much_attached() -> str:
    return _(
        "The attached files are larger than the limit of %(size)s MB. "
        "Save scans and pictures at a lower resolution."
    ) % {"size": MAX_ATTACHED_BYTES // 10**6}


def too_many() -> str:
    return _(
        "The upload has more than the limit of %(most)s files. Send only the folder with your code."
    ) % {"most": MAX_FILES}
