"""The functions that a student's code calls in place of the hidden ones."""

import mmap
import os
import signal
import threading
from collections.abc import Callable, Sequence
from functools import partial
from time import monotonic
from typing import Any, NoReturn

import numpy as np

from .codec import (
    DOUBLE,
    FLOAT,
    FLOAT_ANSWER,
    MAX_ARGUMENTS,
    call_prefix,
    pack_numeric,
    unpack_numeric,
)
from .display.skipping import refuse
from .display.unseen import unseen_in
from .sites import SiteTeller
from .values import Numeric, numeric
from .wire import (
    ANSWER,
    CALL,
    MAX_FROM_GUEST,
    MAX_FROM_WORKER,
    REFUSAL,
    SMALL_READ,
    FrameReader,
    WireClosed,
    frame,
    write_all,
)

_CALLS, _WAITED = range(2)


class CallMeter:
    """Memory shared across the fork, in which a case tells how long it waited for the worker.

    During a wait, the time at which it began is taken off the total, which makes that negative.
    """

    def __init__(self) -> None:
        self.slots = memoryview(mmap.mmap(-1, 16)).cast("d")

    def reset(self) -> None:
        self.slots[_CALLS] = self.slots[_WAITED] = 0.0

    def calls(self) -> float:
        return self.slots[_CALLS]

    def waited(self) -> float:
        total = self.slots[_WAITED]
        return total + monotonic() if total < 0 else total


def _hang_up() -> NoReturn:
    """Die as if from outside: an exception would be blamed on the program, or caught by it."""
    signal.raise_signal(getattr(signal, "SIGKILL", signal.SIGTERM))
    os._exit(1)


def _request(name: str, arguments: Sequence[Any]) -> bytes:
    try:
        payload = call_prefix(name) + b"".join([pack_numeric(numeric(each)) for each in arguments])
    except TypeError:
        if unseen_in(arguments) is None:
            raise
        refuse(arguments)
    if len(arguments) > MAX_ARGUMENTS or len(payload) > MAX_FROM_GUEST:
        raise ValueError(f"{name}() was given too many arguments")
    return frame(CALL, payload)


class OracleClient:
    def __init__(
        self,
        wire: tuple[int, int],
        meter: CallMeter,
        stop: Callable[[], NoReturn],
        sites: SiteTeller | None = None,
    ) -> None:
        self._reader = FrameReader(partial(os.read, wire[0]), MAX_FROM_WORKER)
        self._wire = wire
        self._slots = meter.slots
        self._stop = stop
        self._write = sites.write if sites else os.write
        self._lock = threading.Lock()

    def stub(self, name: str) -> Callable[..., Numeric]:
        (incoming, outgoing), slots, lock = self._wire, self._slots, self._lock
        read, write, read_frame = os.read, self._write, self._reader.read
        ndarray, double = np.ndarray, DOUBLE
        pack_float, unpack_float = FLOAT.pack, FLOAT.unpack_from
        # A frame with one point differs from the last of its shape only in the doubles at its end.
        float_head = _request(name, [0.0])[: -FLOAT.size]
        latest: tuple[tuple[int, ...] | None, bytes] = None, b""
        float_at = len(FLOAT_ANSWER)
        float_size = float_at + FLOAT.size

        def oracle(*arguments: Any) -> Numeric:
            nonlocal latest
            point = arguments[0] if len(arguments) == 1 else None
            if type(point) is ndarray and point.dtype is double:
                shape, head = latest
                if point.shape != shape:
                    head = _request(name, arguments)[: -point.nbytes or None]
                    latest = point.shape, head
                request = head + point.tobytes()
            elif isinstance(point, float):
                request = float_head + pack_float(point)
            else:
                request = _request(name, arguments)
            with lock:
                slots[_WAITED] = waiting = slots[_WAITED] - monotonic()
                try:
                    if (sent := write(outgoing, request)) < len(request):
                        write_all(outgoing, request[sent:])
                    data = read(incoming, SMALL_READ)
                    if len(data) == float_size and data.startswith(FLOAT_ANSWER):
                        return unpack_float(data, float_at)[0]
                    kind, reply = read_frame(data)
                except (WireClosed, ConnectionError):
                    _hang_up()
                finally:
                    slots[_WAITED] = waiting + monotonic()
                    slots[_CALLS] += 1.0
            if kind == ANSWER:
                return unpack_numeric(reply)[0]
            if kind == REFUSAL:
                raise ValueError(reply.decode())
            self._stop()

        oracle.__name__ = oracle.__qualname__ = name
        return oracle
