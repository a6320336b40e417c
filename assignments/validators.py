import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

# Control characters, and lone surrogates, which UTF-8 cannot encode. PostgreSQL refuses NUL.
NOT_PLAIN_TEXT = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def validate_plain_text(value: str) -> None:
    if found := NOT_PLAIN_TEXT.search(value):
        raise ValidationError(
            _("The character %(character)s is not allowed here."),
            code="not-plain-text",
            params={"character": f"U+{ord(found[0]):04X}"},
        )
