"""A text file's bytes as text. A code page that cannot be told is asked for."""

import codecs
import re

from charset_normalizer import from_bytes
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

ENCODINGS = {
    "cp1251": "Windows-1251",
    "cp1252": "Windows-1252",
    "cp1250": "Windows-1250",
    "koi8_u": "KOI8",
    "cp866": "DOS 866",
    "mac_cyrillic": "Mac Cyrillic",
    "mac_roman": "Mac Roman",
}
# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
FOREIGN_WORD = re.compile(r"[a-zA-Z]*[^\x00-\x7f][^\x00-\x40\x5b-\x60\x7b-\x7f]*")
# A Latin i often stands in for the Ukrainian one.
CYRILLIC_WORD = re.compile("[А-ЯЁІЇЄҐI]?[а-яёіїєґi’]+|[А-ЯЁІЇЄҐI’]+")
PUNCTUATION = re.compile("[\xa0№«»–—“”]")
# Other code pages read as cp1251 give words of mixed script or case; real text has a stray few.
CYRILLIC_SHARE = 0.9
SAMPLE = 20_000


def decode(content: bytes, encoding: str = "") -> str:
    """`encoding`, one of `ENCODINGS`, is used only for a file that is not Unicode."""
    name = _unicode(content) or encoding or _code_page(content)
    try:
        text = content.decode(name)
    except UnicodeDecodeError as error:
        row = error.object[: error.start].decode(name, "replace").count("\n") + 1
        raise ValidationError(
            _("Row %(row)s is not valid %(encoding)s text. Retype it, or save the file as XLSX.")
            % {"row": row, "encoding": ENCODINGS.get(name, name.upper().removesuffix("-SIG"))}
        ) from error
    if text.count("\0") > len(text) / 100 + 1:
        raise ValidationError(_("This is neither a CSV nor an XLSX file."))
    return text.lstrip("\ufeff").rstrip("\x1a")


def _unicode(content: bytes) -> str | None:
    for mark, name in MARKS.items():
        if content.startswith(mark):
            return name
    # Addresses are ASCII, so UTF-16 has many zero bytes. A stray one is reported with its row.
    if content.count(0) > len(content) / 10:
        little = content[1::2].count(0) > content[::2].count(0)
        return "utf-16-le" if little else "utf-16-be"
    try:
        content.decode()
    except UnicodeDecodeError:
        text = content.decode(errors="replace")
        broken = text.count("\ufffd")
        if sum(not letter.isascii() for letter in text) - broken <= broken:
            return None
    return "utf-8"


def _code_page(content: bytes) -> str:
    text = PUNCTUATION.sub(" ", content[:SAMPLE].decode("cp1251", "replace"))
    words = FOREIGN_WORD.findall(text)
    if sum(bool(CYRILLIC_WORD.fullmatch(word)) for word in words) >= CYRILLIC_SHARE * len(words):
        return "cp1251"
    message = _(
        "The file is neither Unicode nor Windows-1251. "
        "Choose its encoding, or save it as XLSX or as CSV in UTF-8."
    )
    guess = from_bytes(content[:SAMPLE], cp_isolation=list(ENCODINGS)).best()
    if guess and guess.encoding in ENCODINGS and guess.encoding != "cp1251":
        message += " " + _("It may be %(encoding)s.") % {"encoding": ENCODINGS[guess.encoding]}
    raise ValidationError(message)
