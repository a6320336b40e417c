"""Finds strings and comments in text that need not be valid, by the rules of Python 3.12."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_MAX_NESTING = 20
_OPENING = r"""(?:(?<!\w)(?P<prefix>[rRbBuUfF]{1,2}))?(?P<quote>'''|\"\"\"|'|")"""
_IN_CODE = re.compile(rf"#.*|{_OPENING}")
_IN_FIELD = re.compile(rf"#.*|{_OPENING}|[][(){{}}:]")
_IN_STRING = re.compile(r"""\\N\{[\w -]*\}|\\[^{}]|\{\{|[{\n'"]""")
_IN_FORMAT = re.compile(r"[{}\n]")


class _Span(NamedTuple):
    start: int
    end: int
    requoted: str


class _Unclosed(Exception):
    pass


def code_only(text: str) -> str:
    """Comments and strings become `_` or blanks, and every character keeps its place."""
    parts, at = [], 0
    for start, end, _ in _spans(text):
        filler = " " if text[start] == "#" else "_"
        parts += [text[at:start], re.sub(".", filler, text[start:end])]
        at = end
    return "".join(parts) + text[at:]


def requote(text: str) -> str:
    """Gives triple quotes to each f-string that reuses its own, so that Python 3.11 reads it."""
    return _joined(text, 0, len(text), list(_spans(text)))


def _joined(text: str, start: int, end: int, spans: list[_Span]) -> str:
    parts = []
    for span in spans:
        parts += [text[start : span.start], span.requoted]
        start = span.end
    return "".join(parts) + text[start:end]


def _spans(text: str) -> Iterator[_Span]:
    at = 0
    while found := _IN_CODE.search(text, at):
        try:
            span = _string(found, 0) if found["quote"] else _Span(*found.span(), found[0])
        except _Unclosed:
            # Python stops here too, and searching on from each later quote would take n² steps.
            yield _Span(found.start(), len(text), text[found.start() :])
            return
        yield span
        at = span.end


def _string(opening: re.Match[str], depth: int) -> _Span:
    text, quote, prefix = opening.string, opening["quote"], opening["prefix"] or ""
    inner: list[_Span] = []
    at, too_new = opening.end(), False
    while found := _IN_STRING.search(text, at):
        at = found.end()
        if text.startswith(quote, found.start()):
            body = _joined(text, opening.end(), found.start(), inner)
            too_new = too_new or any(quote in each.requoted for each in inner)
            new = _free_quote(body) or quote if too_new else quote
            return _Span(opening.start(), found.start() + len(quote), prefix + new + body + new)
        if found[0] == "\n" and len(quote) == 1:
            break
        if found[0] == "{" and "f" in prefix.lower():
            at = _field(text, at, inner, depth + 1)
            too_new = too_new or (len(quote) == 1 and "\n" in text[found.end() : at])
    raise _Unclosed


def _free_quote(body: str) -> str | None:
    free = (each for each in ("'''", '"""') if each not in body and not body.endswith(each[0]))
    return next(free, None)


def _field(text: str, at: int, strings: list[_Span], depth: int) -> int:
    """Where the replacement field ends. Its strings are added to `strings`."""
    brackets = 0
    while depth <= _MAX_NESTING and (found := _IN_FIELD.search(text, at)):
        at = found.end()
        if found["quote"]:
            strings.append(_string(found, depth))
            at = strings[-1].end
        elif not brackets and found[0] == "}":
            return at
        elif not brackets and found[0] == ":":
            return _format(text, at, strings, depth)
        else:
            brackets += (found[0] in "([{") - (found[0] in ")]}")
    raise _Unclosed


def _format(text: str, at: int, strings: list[_Span], depth: int) -> int:
    while (found := _IN_FORMAT.search(text, at)) and found[0] != "\n":
        if found[0] == "}":
            return found.end()
        at = _field(text, found.end(), strings, depth + 1)
    raise _Unclosed
