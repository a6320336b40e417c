"""Keeps an oracle's answers, so that a case can be run again without touching its log."""

from collections.abc import Iterable, Sequence

from worker.guest.values import Numeric
from worker.running.execution import BadOracleCall, CallLimitReached, Oracle


class Recorder:
    def __init__(self, oracle: Oracle) -> None:
        self._oracle = oracle
        self.replies: list[Numeric | str] = []
        """A refusal is kept as its text: the exception would keep the refused arrays alive."""

    def call(self, name: str, arguments: Sequence[Numeric]) -> Numeric:
        try:
            answer = self._oracle.call(name, arguments)
        except BadOracleCall as refusal:
            self.replies.append(str(refusal))
            raise
        self.replies.append(answer)
        return answer


class Replay:
    def __init__(self, replies: Iterable[Numeric | str]) -> None:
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
