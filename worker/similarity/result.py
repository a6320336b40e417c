"""What a comparison finds."""

from pydantic import BaseModel

from reference.text import Text

Line = tuple[str, int]
"""A file, and a line of its text as `Sources.files` holds it."""
SHIPPED = "optgrade:"
"""Before the name of a shipped solution, in a pair."""


class Pair(BaseModel):
    a: str
    b: str
    score: float
    a_lines: tuple[Line, ...] = ()
    b_lines: tuple[Line, ...] = ()


class Result(BaseModel):
    """Stored as JSON, so fields may only be added."""

    compared: int
    pairs: tuple[Pair, ...]
    """The most alike first."""
    unread: dict[str, Text]
    honest_highest: float | None
    """Among the task's honest examples, which were written independently."""
    class_median: float | None
    class_top_percent: float | None
    """The score that one pair of the class in a hundred exceeds. Both need a hundred pairs."""
