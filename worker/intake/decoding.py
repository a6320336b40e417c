"""Source bytes to text, as editors really save them."""

import codecs
import re

from reference.text import say
from worker.intake.rejection import Unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE = 65_536
_COOKIE = re.compile(rb"(?:[^\r\n]*\r?[\r\n])??[ \t]*#[^\r\n]*?coding[:=][ \t]*([-\w.]{1,30})")
# Only encodings that agree with ASCII: a cookie must not be able to change what the code says.
_DECLARABLE = re.compile(r"cp(125\d|8[56]\d|9\d\d)|iso8859|koi8|mac-(cyr|rom)|gb|big5|shift|euc")
_WESTERN = ("cp1252", "iso8859-1")
_CYRILLIC = ("cp1251", "cp866", "koi8-u", "koi8-r")
_NAME_PAGES = ("utf-8", "cp866", "cp1251", "cp850")
_UNLIKELY = re.compile("[^\0-\u052f\u1e00-\u2122]")
_ODD_IN_NAME = re.compile("[^\0-\x7fА-яЁёІіЇїЄєҐґ№À-ÖØ-öø-ÿ]|[а-я][А-ЯЁЄЇ]|[À-ÿ]{2}")
_CONTROL = re.compile(r"[\x01-\x06\x0e-\x19]")


def decode_source(content: bytes) -> str:
    """Text with LF line ends."""
    content = narrowed(content)
    text = decode_bytes(content, _declared(content))
    if "\0" in text or len(_CONTROL.findall(text[:_SAMPLE])) > 2 + min(len(text), _SAMPLE) / 100:
        raise _not_text()
    return with_line_feeds(text.lstrip("\ufeff").rstrip("\x1a"))


def with_line_feeds(text: str) -> str:
    # A doubled CR is what a second conversion to CRLF leaves.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def narrowed(content: bytes) -> bytes:
    """UTF-16 and UTF-32 as UTF-8, so that ASCII is ASCII. Anything else is left as it is."""
    encoding = _wide_encoding(content[:_SAMPLE])
    if encoding is None:
        return content
    if len(content) % 2:
        content = content.removesuffix(b"\x1a")
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        return b"".join(
            decoder.decode(content[at : at + _SAMPLE], at + _SAMPLE >= len(content)).encode()
            for at in range(0, len(content), _SAMPLE)
        )
    except UnicodeError:
        raise _not_text() from None


def decode_bytes(content: bytes, declared: str | None = None) -> str:
    """UTF-8 if it can be, whatever is declared; otherwise the likeliest code page."""
    try:
        return content.decode("utf-8")
    except UnicodeError:
        text = content.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    if content.startswith(codecs.BOM_UTF8) or sound > 3 * damaged:
        return text
    if declared and declared not in _WESTERN + _CYRILLIC:
        return content.decode(declared, "replace")
    return content.decode(code_page(content, declared), "replace")


def code_page(content: bytes, declared: str | None = None) -> str:
    """The likeliest one, for text that is not UTF-8."""
    sample = b" ".join(re.findall(rb"[A-Za-z]?[\x80-\xff]+[A-Za-z]?", content[:1_000_000])[:5000])
    pages = [*filter(None, [declared]), *_CYRILLIC, *_WESTERN]

    def score(page: str) -> float:
        # KOI8 is rare, and reads cp1251's capitals as small letters.
        prior = 0.6 if page.startswith("koi8") and page != declared else 1
        return prior * _likeness(sample[:_SAMPLE].decode(page, "replace"))

    return max(pages, key=score)


def decode_names(content: bytes) -> str:
    """File names are too short for `code_page`, and archivers use few encodings."""
    readings = [content.decode(page, "replace") for page in _NAME_PAGES]
    # Three letters of cp866 can be valid UTF-8, as one sign of a script that no lab is named in.
    if not _UNLIKELY.search(readings[0]):
        return readings[0]
    best = min(readings[1:], key=lambda text: (len(_ODD_IN_NAME.findall(text)), -_likeness(text)))
    is_utf8 = "\ufffd" not in readings[0]
    return readings[0] if is_utf8 and _ODD_IN_NAME.search(best) else best


def _likeness(text: str) -> int:
    """Counts what is usual in words: common Cyrillic letters together, accents among Latin ones."""
    cyrillic = re.findall(r"(?<![A-Za-z])[А-ЯІЇЄЁа-яіїєё][а-яіїєё]+|[А-ЯІЇЄЁ]{2,}", text)
    common = sum(letter in "оеаинтсрвлі" for word in cyrillic for letter in word.lower())
    lower = sum(letter.islower() for word in cyrillic for letter in word)
    accents = re.findall(r"(?<=[A-Za-z])[À-ÖØ-öø-ÿ]|[À-ÖØ-öø-ÿ](?=[a-z])", text)
    odd = re.findall(r"[\u2500-\u25ff\ufffd]|[а-я][А-Я]", text)
    return 4 * common + lower + 4 * len(accents) - 4 * len(odd)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 40 + 1:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _declared(content: bytes) -> str | None:
    cookie = _COOKIE.match(content[:500])
    try:
        name = codecs.lookup(cookie[1].decode()).name if cookie else ""
    except LookupError:
        return None
    return name if _DECLARABLE.match(name) else None


def _not_text() -> Unreadable:
    return Unreadable(say("This is not a text file. Upload your Python source, saved as UTF-8."))
