"""How much an upload may hold. docs/student/submissions.md states the same figures."""

import re
from dataclasses import dataclass

from reference.text import Text, say
from worker.intake.rejection import TooLarge

MAX_UPLOAD_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 50_000_000
# Room for a bundled environment, which is listed though never unpacked.
MAX_ENTRIES = 30_000
MAX_DIRECTORY_BYTES = 4_000_000
MAX_FILES = 500
"""Code files; data and clutter count only as entries."""
MAX_DEPTH = 20
MAX_ARCHIVE_DEPTH = 3
MAX_SOURCE_CHARACTERS = 500_000
MAX_SOURCE_LINES = 20_000
# Parsing takes up to a kilobyte of memory for each word or sign.
MAX_SOURCE_TOKENS = 200_000
# Each case gets its own copy of the data, which counts towards the 32 MB that it may have on disk.
MAX_DATA_FILES = 100
MAX_DATA_FILE_BYTES = 2_000_000
MAX_DATA_BYTES = 4_000_000
MAX_JSON_DEPTH = 100
MAX_JSON_PARTS = 1_000_000


@dataclass
class Allowance:
    left: int
    refusal: Text

    def spend(self, amount: int) -> None:
        self.left -= amount
        if self.left < 0:
            raise TooLarge(self.refusal)


class Budget:
    """Shared by all of an upload's files, so that nesting archives multiplies nothing."""

    def __init__(self) -> None:
        crowded = say(
            "The upload lists too many files: the limit is {count}, or {size} MB of names. "
            "Leave out environments and data.",
            count=MAX_ENTRIES,
            size=MAX_DIRECTORY_BYTES / 1e6,
        )
        long = say(
            "The code is longer than {lines} lines, {tokens} words and signs "
            "or {characters} characters. Upload only the files that this task needs.",
            lines=MAX_SOURCE_LINES,
            tokens=MAX_SOURCE_TOKENS,
            characters=MAX_SOURCE_CHARACTERS,
        )
        many = say(
            "The upload has more than {count} code files. Upload only those that this task needs.",
            count=MAX_FILES,
        )
        swollen = say(
            "The code and notebooks in the archive unpack to more than {size} MB. "
            "Clear the notebooks' outputs.",
            size=MAX_UNPACKED_BYTES / 1e6,
        )
        intricate = say("The notebook holds too much data. Clear its outputs and save it again.")
        self.entries = Allowance(MAX_ENTRIES, crowded)
        self.directory = Allowance(MAX_DIRECTORY_BYTES, crowded)
        self.code_files = Allowance(MAX_FILES, many)
        self.unpacked = Allowance(MAX_UNPACKED_BYTES, swollen)
        self.json_parts = Allowance(MAX_JSON_PARTS, intricate)
        self.characters = Allowance(MAX_SOURCE_CHARACTERS, long)
        self.tokens = Allowance(MAX_SOURCE_TOKENS, long)
        self.lines = Allowance(MAX_SOURCE_LINES, long)

    def spend_code(self, text: str) -> None:
        self.characters.spend(len(text))
        self.tokens.spend(len(re.findall(r"\w+|\S", text)))
        # Statements joined by semicolons cost as much as lines do.
        self.lines.spend(1 + text.count("\n") + text.count(";"))


def check_size(size: int) -> None:
    if size > MAX_UPLOAD_BYTES:
        raise TooLarge(say("The file is larger than {size} MB.", size=MAX_UPLOAD_BYTES / 1e6))
