"""Letter bands, and their form as text."""

import re
from collections.abc import Sequence
from typing import NoReturn, TypedDict

from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from assignments.validators import NOT_PLAIN_TEXT

MAX_BANDS = 30
MAX_LETTER = 20
_LINE = re.compile(r"(.*\S)\s+([0-9]{1,9}(?:[.,][0-9]{1,9})?) ?%?")


class Band(TypedDict):
    letter: str
    min_percent: float


ECTS = [
    Band(letter=letter, min_percent=least)
    for letter, least in {"A": 90, "B": 82, "C": 74, "D": 64, "E": 60, "FX": 35, "F": 0}.items()
]


def checked(given: Sequence[Band]) -> list[Band]:
    """Highest first, such that every total has exactly one letter. No bands mean no letters."""
    if len(given) > MAX_BANDS:
        _refuse(_("Give at most %(most)s letters.") % {"most": MAX_BANDS})
    bands: list[Band] = []
    for band in given:
        letter, least = " ".join(band["letter"].split()), float(band["min_percent"])
        if not 0 < len(letter) <= MAX_LETTER or NOT_PLAIN_TEXT.search(letter):
            _refuse(_("A letter is plain text of 1 to %(most)s characters.") % {"most": MAX_LETTER})
        values = {"letter": letter}
        if not 0 <= least <= 100 or least != round(least, 2):
            _refuse(_("“%(letter)s” must start at 0 to 100 per cent, to two decimals.") % values)
        for other in bands:
            if other["letter"].casefold() == letter.casefold():
                _refuse(_("“%(letter)s” is given twice.") % values)
            if other["min_percent"] == least:
                refusal = _("“%(other)s” and “%(letter)s” start at the same per cent.")
                _refuse(refusal % (values | {"other": other["letter"]}))
        bands.append(Band(letter=letter, min_percent=abs(least)))
    bands.sort(key=lambda band: -band["min_percent"])
    if bands and bands[-1]["min_percent"]:
        _refuse(_("The lowest letter must start at 0, so that every total has one."))
    return bands


def as_text(bands: Sequence[Band], between: str = "\n") -> str:
    point = get_format("DECIMAL_SEPARATOR")
    starts = (f"{band['min_percent']:g}".replace(".", point) for band in bands)
    return between.join(f"{b['letter']} {start}" for b, start in zip(bands, starts, strict=True))


def from_text(text: str) -> list[Band]:
    bands = []
    for number, line in enumerate(text.splitlines(), 1):
        if found := _LINE.fullmatch(" ".join(line.split())):
            bands.append(Band(letter=found[1], min_percent=float(found[2].replace(",", "."))))
        elif line.strip():
            refusal = _("Line %(number)s needs a letter, a space and a number, such as “A 90”.")
            raise ValidationError(refusal % {"number": number})
    return bands


def _refuse(reason: str) -> NoReturn:
    raise ValidationError({"bands": reason})
