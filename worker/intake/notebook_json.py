"""A notebook's JSON without its outputs, which are skipped rather than parsed."""

import json
import re
from collections.abc import Iterator

from reference.text import say
from worker.intake.decoding import decode_bytes
from worker.intake.limits import MAX_JSON_DEPTH, MAX_UPLOAD_BYTES, Budget
from worker.intake.rejection import TooLarge, Unreadable

_TO_BRACKET = re.compile(rb'(?:[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+")*+[\[\]{}]', re.DOTALL)
_BULKY_KEY = re.compile(rb'"(?:outputs|attachments|widgets)"\s*:\s*\Z')


def load(content: bytes, budget: Budget) -> object:
    kept = b"null".join(_without_outputs(content, budget))
    budget.json_parts.spend(kept.count(b","))
    if len(kept) > MAX_UPLOAD_BYTES:
        raise TooLarge(budget.json_parts.refusal)
    try:
        return json.loads(decode_bytes(kept).lstrip("\ufeff").rstrip("\x1a"), strict=False)
    except ValueError:
        raise damaged() from None


def damaged() -> Unreadable:
    return Unreadable(
        say("This is not a complete notebook. Open it in Jupyter, save it and upload it again.")
    )


def _without_outputs(content: bytes, budget: Budget) -> Iterator[bytes]:
    start = position = depth = 0
    skipped_at = None
    while found := _TO_BRACKET.match(content, position):
        budget.json_parts.spend(1)
        position = found.end()
        if content[position - 1] in b"]}":
            if depth == skipped_at:
                start, skipped_at = position, None
            depth -= 1
        elif (depth := depth + 1) > MAX_JSON_DEPTH:
            raise TooLarge(
                say("The notebook's data is nested more than {depth} deep.", depth=MAX_JSON_DEPTH)
            )
        elif skipped_at is None and _BULKY_KEY.search(content, position - 40, position - 1):
            yield content[start : position - 1]
            skipped_at = depth
    if depth:
        raise damaged()
    yield content[start:]
