"""Source bytes to text, as editors really save them."""

import codecs
import io
import tokenize

from reference.text import say
from worker.intake.upload import Rejection

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_source(content: bytes) -> str:
    """Text with LF line ends."""
    for encoding in _candidates(content):
        try:
            text = content.decode(encoding)
            text.encode("utf-8")
        except (UnicodeError, LookupError):
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    raise Rejection(
        "unreadable-file",
        say("This is not a text file. Upload your Python source, saved as UTF-8."),
    )


def _candidates(content: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return [encoding]
    if content.count(b"\0") > len(content) / 4:
        return ["utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"]
    try:
        declared = [tokenize.detect_encoding(io.BytesIO(content).readline)[0]]
    except (SyntaxError, UnicodeError):
        declared = []
    # A wrong code page can change only comments, strings and names, each the same way throughout.
    return ["utf-8", *declared, "cp1251", "latin-1"]
