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


def plain(field: str, written: str, most: int, *, lines: bool = False) -> str:
    """Trimmed, or refused as `field`. With `lines`, line breaks and tabs may stand in it."""
    text = re.sub(r"\r\n?", "\n", written).strip()
    if len(text) > most:
        refusal = _("This is too long. The limit in characters is %(most)s.") % {"most": most}
        raise ValidationError({field: refusal})
    try:
        validate_plain_text(re.sub(r"[\n\t]", "", text) if lines else text)
    except ValidationError as error:
        raise ValidationError({field: error}) from error
    return text
