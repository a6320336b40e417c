"""Gives a case the answers that it had before, so that it runs again without touching its log."""

from collections.abc import Iterable, Sequence

from worker.guest.values import Numeric
from worker.running.execution import BadOracleCall, CallLimitReached

Reply = Numeric | str
"""A refusal is kept as its text: the exception would keep the refused arrays alive."""


class Replay:
    def __init__(self, replies: Iterable[Reply]) -> None:
        self._replies = iter(replies)

    def call(self, name: str, arguments: Sequence[Numeric]) -> Numeric:
        reply = next(self._replies, None)
        if reply is None:
            raise CallLimitReached
        if isinstance(reply, str):
            raise BadOracleCall(reply)
        return reply

    def finished(self) -> bool:
        return next(self._replies, None) is None
