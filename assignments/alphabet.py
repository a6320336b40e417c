"""Alphabetical order, by the Unicode collation algorithm.

It is worked out here because the databases disagree: SQLite compares code points, and PostgreSQL
follows whichever locale it was set up with.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache, lru_cache, partial
from itertools import takewhile

from django.utils.translation import get_language
from pyuca import Collator

CYRILLIC_FIRST = ("ru", "uk")
# Unicode takes these for accented г and і. In Ukrainian each is the letter after.
OWN_LETTERS = "ґї"
# Keyboards differ in which one they type, and dictionaries pass over all of them.
APOSTROPHES = "'’ʼ‘`´"
# A Latin letter within a Cyrillic word, as in "Iваненко", was typed for the one it looks like.
LOOK_ALIKES = str.maketrans("ABCEHIÏËKMOPTXaceiïëopxy", "АВСЕНІЇЁКМОРТХасеіїёорху")
# So that group 9 comes before group 10.
NUMBER_WIDTH = 20

_CYRILLIC = re.compile("[\u0400-\u052f]")
_LATIN = re.compile("[A-Za-zÏËïë]")
_WORD = re.compile(r"\w+")
_NUMBER = re.compile("[0-9]+")
# Unicode's weights have 16 bits, and ours are twice theirs.
_PAST_ALL_WEIGHTS = 2**17

Key = tuple[str, str]


def sort_key() -> Callable[[str], Key]:
    """For the reader's language. Case never matters, and accents only between equal words."""
    return partial(_key, (get_language() or "")[:2] in CYRILLIC_FIRST)


def alphabetical(texts: Iterable[str]) -> list[str]:
    return sorted(sorted(texts), key=sort_key())


# Every page of a list sorts the whole class. This holds the names of a few large ones.
@lru_cache(maxsize=2**14)
def _key(cyrillic_first: bool, text: str) -> Key:
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    if _CYRILLIC.search(text) and _LATIN.search(text):
        text = _WORD.sub(_in_one_script, text)
    text = _NUMBER.sub(lambda number: number[0].zfill(NUMBER_WIDTH), text.lower())
    return text.translate(_weights(cyrillic_first)), text


def _in_one_script(word: re.Match[str]) -> str:
    mended = word[0].translate(LOOK_ALIKES)
    return mended if _CYRILLIC.search(word[0]) and not _LATIN.search(mended) else word[0]


class _Weights(dict[int, str]):
    """A table for `str.translate`, which is many times faster than collating each name anew."""

    def __init__(self, cyrillic_first: bool) -> None:
        super().__init__(dict.fromkeys(map(ord, APOSTROPHES), ""))
        self.cyrillic_first = cyrillic_first

    def __missing__(self, code: int) -> str:
        letter = chr(code)
        later = self.cyrillic_first and letter.isalpha() and not _CYRILLIC.match(letter)
        shift = later * _PAST_ALL_WEIGHTS + (letter in OWN_LETTERS)
        # The weights before the first zero tell letters apart; the rest, accents and case.
        primary = takewhile(bool, _collator().sort_key(letter))
        self[code] = "".join(chr(2 * weight + shift) for weight in primary)
        return self[code]


_weights = cache(_Weights)
_collator = cache(Collator)
