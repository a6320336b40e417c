"""Gives each logged call the lines that made it."""

from itertools import pairwise

from reference.evidence.call_log import CallLog
from worker.guest.messages import Frames


class CallSites:
    """A site holds until the next, since one request may log many calls or none."""

    def __init__(self, log: CallLog) -> None:
        self._log = log
        self._from_call: dict[int, Frames] = {}

    def note(self, site: Frames) -> None:
        self._from_call[len(self._log.calls)] = site

    def fill_log(self) -> None:
        lines = self._log.lines
        for start, end in pairwise([*self._from_call, len(self._log)]):
            if site := self._from_call[start]:
                for call in range(start, end):
                    lines[call] = site
