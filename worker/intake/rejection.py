"""The refusal of an upload."""

from functools import cached_property
from typing import TYPE_CHECKING

from reference.text import Text

if TYPE_CHECKING:
    from worker.report import Finding, Location


class Rejection(Exception):
    """The upload cannot be loaded. Its report has this one finding and a score of 0."""

    def __init__(self, code: str, text: Text, location: "Location | None" = None) -> None:
        super().__init__(text)
        self._code, self._location = code, location

    @cached_property
    def finding(self) -> "Finding":
        # The small client packs uploads too, and has no pydantic.
        from worker.report import Finding

        return Finding(code=self._code, text=self.args[0], location=self._location)


class TooLarge(Rejection):
    """A limit is passed, which refuses the whole upload."""

    def __init__(self, text: Text) -> None:
        super().__init__("too-large", text)


class Unreadable(Rejection):
    """One file cannot be read. The others in its archive may still be graded."""

    def __init__(self, text: Text) -> None:
        super().__init__("unreadable-file", text)
