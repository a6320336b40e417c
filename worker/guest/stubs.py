"""The functions that a student's code calls in place of the hidden ones."""

import mmap
import os
import signal
import struct
import threading
from collections.abc import Callable, Sequence
from functools import partial
from time import monotonic
from typing import Any, NoReturn

import numpy as np

from .codec import DOUBLE, MAX_ARGUMENTS, call_prefix, pack_numeric, unpack_numeric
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
    FrameReader,
    WireClosed,
    frame,
    write_all,
)

_CALLS, _WAITED, _WAITING_SINCE = range(3)
_FLOAT = struct.Struct("<d")
_pack_float, _unpack_float = _FLOAT.pack, _FLOAT.unpack_from


class CallMeter:
    """Memory shared across the fork, in which a case tells how long it waited for the worker."""

    def __init__(self) -> None:
        self.slots = memoryview(mmap.mmap(-1, 24)).cast("d")

    def reset(self) -> None:
        self.slots[_CALLS] = self.slots[_WAITED] = self.slots[_WAITING_SINCE] = 0.0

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
        self._outgoing = wire[1]
        self._slots = meter.slots
        self._stop = stop
        self._write = sites.write if sites else os.write
        self._lock = threading.Lock()

    def stub(self, name: str) -> Callable[..., Numeric]:
        read, outgoing, slots, lock = self._reader.read, self._outgoing, self._slots, self._lock
        ndarray, double, write = np.ndarray, DOUBLE, self._write
        # A frame with one point differs from the last of its shape only in the doubles at its end.
        float_head = _request(name, [0.0])[: -_FLOAT.size]
        heads: dict[tuple[int, ...], bytes] = {}

        def oracle(*arguments: Any) -> Numeric:
            point = arguments[0] if len(arguments) == 1 else None
            if isinstance(point, float):
                request = float_head + _pack_float(point)
            elif type(point) is ndarray and point.dtype is double and point.size:
                if (head := heads.get(point.shape)) is None:
                    heads.clear()
                    head = heads[point.shape] = _request(name, arguments)[: -point.nbytes]
                request = head + point.tobytes()
            else:
                request = _request(name, arguments)
            with lock:
                slots[_WAITING_SINCE] = start = monotonic()
                try:
                    if (sent := write(outgoing, request)) < len(request):
                        write_all(outgoing, request[sent:])
                    kind, reply = read()
                except (WireClosed, ConnectionError):
                    _hang_up()
                slots[_WAITED] += monotonic() - start
                slots[_WAITING_SINCE] = 0.0
                slots[_CALLS] += 1.0
            if kind == ANSWER:
                return unpack_numeric(reply)[0] if reply[0] else _unpack_float(reply, 1)[0]
            if kind == REFUSAL:
                raise ValueError(reply.decode())
            self._stop()

        oracle.__name__ = oracle.__qualname__ = name
        return oracle
