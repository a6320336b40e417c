"""The functions that a student's code calls in place of the hidden ones."""

import mmap
import os
import signal
import threading
from collections.abc import Callable
from functools import partial
from time import monotonic
from typing import Any, NoReturn

import numpy as np

from .codec import MAX_ARGUMENTS, call_prefix, pack_numeric, unpack_numeric
from .values import Numeric, numeric
from .wire import (
    ANSWER,
    CALL,
    MAX_FROM_GUEST,
    MAX_FROM_WORKER,
    REFUSAL,
    FrameReader,
    WireClosed,
    frame,
    write_all,
)

_CALLS, _WAITED, _WAITING_SINCE = range(3)


class CallMeter:
    """Memory shared across the fork, in which a case tells how long it waited for the worker."""

    def __init__(self) -> None:
        self.slots = memoryview(mmap.mmap(-1, 24)).cast("d")

    def calls(self) -> float:
        return self.slots[_CALLS]

    def waited(self) -> float:
        # In this order a race counts a wait twice and never misses one.
        since = self.slots[_WAITING_SINCE]
        return self.slots[_WAITED] + (monotonic() - since if since else 0.0)


def _hang_up() -> NoReturn:
    """Die as if from outside: an exception would be blamed on the program, or caught by it."""
    signal.raise_signal(getattr(signal, "SIGKILL", signal.SIGTERM))
    os._exit(1)


class OracleClient:
    def __init__(
        self, wire: tuple[int, int], meter: CallMeter, stop: Callable[[], NoReturn]
    ) -> None:
        self._reader = FrameReader(partial(os.read, wire[0]), MAX_FROM_WORKER)
        self._outgoing = wire[1]
        self._slots = meter.slots
        self._stop = stop
        self._lock = threading.Lock()

    def stub(self, name: str) -> Callable[..., Numeric]:
        prefix = call_prefix(name)
        read, outgoing, slots, lock = self._reader.read, self._outgoing, self._slots, self._lock
        ndarray, double = np.ndarray, np.dtype(float)

        def oracle(*arguments: Any) -> Numeric:
            request = prefix
            for argument in arguments:
                # Packing copies anyway, so floats and their arrays need no conversion.
                cls = type(argument)
                ready = cls is float or (cls is ndarray and argument.dtype is double)
                request += pack_numeric(argument if ready else numeric(argument))
            if len(arguments) > MAX_ARGUMENTS or len(request) > MAX_FROM_GUEST:
                raise ValueError(f"{name}() was given too many arguments")
            with lock:
                slots[_WAITING_SINCE] = start = monotonic()
                try:
                    write_all(outgoing, frame(CALL, request))
                    kind, reply = read()
                except (WireClosed, ConnectionError):
                    _hang_up()
                slots[_WAITED] += monotonic() - start
                slots[_WAITING_SINCE] = 0.0
                slots[_CALLS] += 1.0
            if kind == ANSWER:
                return unpack_numeric(reply)[0]
            if kind == REFUSAL:
                raise ValueError(reply.decode())
            self._stop()

        oracle.__name__ = oracle.__qualname__ = name
        return oracle
