"""Names of files and folders that unpack alike on Windows, macOS and Linux."""

import re
import unicodedata
from itertools import chain, count

# In UTF-16 units, as Windows counts. The longest path, a student, an assignment, an attempt, a part
# and a file, then leaves some 80 of its 260 for the folder that the zip is unpacked into.
LONGEST_NAME = 40
_FORBIDDEN = re.compile(r'[<>:"/\\|?*]')
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[0-9¹²³])(?= *(?:\.|$))")
_EXTENSION = re.compile(r"\.[A-Za-z0-9]{1,8}$")


class Names:
    """Those within one folder. No two are the same, even where case and accents' forms are one."""

    def __init__(self, *reserved: str) -> None:
        self._taken = set(map(_folded, reserved))

    def folder(self, wanted: str, mark: str) -> str:
        """`mark` is added in brackets if the name is taken."""
        return self._free(wanted, "", mark)

    def file(self, wanted: str, mark: str) -> str:
        """It keeps its extension."""
        name = re.split(r"[/\\]", wanted)[-1].rstrip(". ")
        extension = found[0] if (found := _EXTENSION.search(name)) else ""
        return self._free(name.removesuffix(extension), extension, mark)

    def _free(self, stem: str, extension: str, mark: str) -> str:
        mark = _cut(_plain(mark), LONGEST_NAME // 2)
        marks = chain(["", f" ({mark})"], (f" ({mark} {number})" for number in count(2)))
        names = (_name(stem, each + extension) for each in marks)
        name = next(each for each in names if _folded(each) not in self._taken)
        self._taken.add(_folded(name))
        return name


def _name(stem: str, ending: str) -> str:
    # A leading dot would hide it, and tools skip __MACOSX and its like.
    stem = _cut(_plain(stem).lstrip("._ "), LONGEST_NAME - _units(ending)).rstrip(". ")
    name = (stem or "unnamed") + ending
    return _name(_DEVICE.sub(r"\1_", stem, 1), ending) if _DEVICE.match(stem) else name


def _plain(text: str) -> str:
    """Without controls, marks of direction, and the unassigned characters that macOS refuses."""
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    shown = ("_" if unicodedata.category(each).startswith("C") else each for each in spaced)
    return _FORBIDDEN.sub("_", "".join(shown))


def _cut(text: str, units: int) -> str:
    return text.encode("utf-16-le")[: 2 * units].decode("utf-16-le", errors="ignore")


def _units(text: str) -> int:
    return len(text.encode("utf-16-le")) // 2


def _folded(name: str) -> str:
    return unicodedata.normalize("NFD", name.upper().casefold())
