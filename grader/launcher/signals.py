"""Turns the signals that mean "stop" into an orderly way out."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType


class _Stop(BaseException):
    """Not an `Exception`, so that no library on the way up swallows it."""


@contextmanager
def until_signalled() -> Iterator[None]:
    """Leave the block at the first signal. Later ones do not cut the clean-up short."""
    stopping = False

    def stop(_number: int, _frame: FrameType | None) -> None:
        nonlocal stopping
        if not stopping:
            stopping = True
            raise _Stop

    signal.signal(signal.SIGINT, stop)
    signal.signal(signal.SIGTERM, stop)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup asks to outlive the terminal
        signal.signal(signal.SIGHUP, stop)
    with suppress(_Stop):
        yield
