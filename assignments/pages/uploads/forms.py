"""The upload form. The rules are the use cases'."""

import json
import uuid
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assignments.uploads.limits import too_large, too_many
from worker.intake import MAX_DEPTH, MAX_FILES, MAX_UPLOAD_BYTES, SKIPPED_FOLDERS
from worker.intake.limits import (
    MAX_DATA_BYTES,
    MAX_DATA_FILE_BYTES,
    MAX_DATA_FILES,
    MAX_SOURCE_LINES,
)
from worker.intake.paths import DATA_SUFFIXES


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file) for file in data or ()]


class PathsField(forms.Field):
    """Filled by the page's script as the form is sent, so never shown again."""

    widget = forms.MultipleHiddenInput

    def prepare_value(self, value: Any) -> list[str]:
        return []


class UploadForm(forms.Form):
    file = FilesField(
        label=_("Your files"),
        required=False,
        allow_empty_file=True,
        widget=FilesInput(attrs={"accept": ",".join((".py", ".ipynb", ".zip", *DATA_SUFFIXES))}),
    )
    path = PathsField(required=False)
    # New for each showing of the page, so that a double click or a resent form is stored once.
    key = forms.CharField(required=False, initial=uuid.uuid4, widget=forms.HiddenInput)
    source = forms.CharField(
        label=_("Or paste your code"),
        required=False,
        strip=False,
        widget=forms.Textarea(
            attrs={"rows": 6, "spellcheck": "false", "autocapitalize": "off", "wrap": "off"}
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].help_text = _(
            "Python files, a notebook, a .zip or a folder. "
            "At most %(size)s MB, %(files)s files, %(lines)s lines of code "
            "and %(depth)s levels of folders."
        ) % {
            "size": MAX_UPLOAD_BYTES // 10**6,
            "files": MAX_FILES,
            "lines": MAX_SOURCE_LINES,
            "depth": MAX_DEPTH,
        }

    def rules(self) -> str:
        """What the page's script checks and says before it sends anything, as JSON."""
        rules = {
            "bytes": MAX_UPLOAD_BYTES,
            "files": MAX_FILES,
            "skipped": sorted(SKIPPED_FOLDERS),
            "data": {
                "suffixes": DATA_SUFFIXES,
                "files": MAX_DATA_FILES,
                "each": MAX_DATA_FILE_BYTES,
                "bytes": MAX_DATA_BYTES,
            },
            "tooLarge": too_large(),
            "tooMany": too_many(),
            "empty": str(_("This folder has no Python file or notebook.")),
            "chosen": str(_("Folder %(name)s. Files to send: %(kept)s. Left out: %(skipped)s.")),
        }
        return json.dumps(rules)
