"""Answers a submission's calls to the hidden functions, and logs them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from reference.cases import Callback
from reference.evidence.call_log import Call, CallLog
from worker.guest.values import Numeric
from worker.running.execution import BadOracleCall, CallLimitReached

Indices = NDArray[np.intp] | None
# A batch may hold each item this many times over; the log keeps every batch.
LARGEST_BATCH = 4


class LoggingOracle:
    def __init__(self, callbacks: Mapping[str, Callback], limit: int) -> None:
        self._callbacks = callbacks
        self._left = limit
        self.log = CallLog(tuple(callbacks))

    def call(self, name: str, arguments: Sequence[Numeric]) -> Numeric:
        callback = self._callbacks.get(name)
        if callback is None:
            raise BadOracleCall("this task has no such function")
        indices = None
        if callback.indices_below is not None:
            indices = _indices(name, arguments, callback.indices_below)
        elif len(arguments) != 1:
            raise BadOracleCall(f"{name} takes one argument, the point; it got {len(arguments)}")
        point = arguments[0]
        if (() if isinstance(point, float) else point.shape) == callback.takes:
            return self._evaluate(name, point, indices)
        return self._reshaped(name, np.asarray(point), indices)

    def _reshaped(self, name: str, given: NDArray[np.float64], indices: Indices) -> Numeric:
        """Columns and rows are answered in kind; a function of a number maps over an array."""
        if not self._callbacks[name].takes:
            values = [self._evaluate(name, x, indices) for x in given.ravel().tolist()]
            return np.array(values).reshape(given.shape)
        (n,) = self._callbacks[name].takes
        if given.size != n or max(given.shape, default=1) != n:
            raise BadOracleCall(f"{name} takes a vector of {n} numbers; it got shape {given.shape}")
        value = self._evaluate(name, given.reshape(n), indices)
        if isinstance(value, np.ndarray) and value.ndim == 1 and given.ndim == 2:
            return value.reshape((-1, 1) if given.shape[1] == 1 else (1, -1))
        return value

    def _evaluate(self, name: str, point: Numeric, indices: Indices) -> Numeric:
        callback = self._callbacks[name]
        self._left -= callback.cost
        if self._left < 0:
            raise CallLimitReached
        function = callback.function
        try:
            value: Numeric = function(point) if indices is None else function(point, indices)
        except OverflowError:
            value = math.inf
        except (ValueError, ZeroDivisionError):
            # `math` raises where numpy gives NaN: far outside the function's domain.
            value = math.nan
        if type(value) is not float and not isinstance(value, np.ndarray):
            value = float(value)
        # Takes half the time of `Call(...)`, whose constructor is written in Python.
        self.log.calls.append(tuple.__new__(Call, (name, point, value, indices)))
        return value


def _indices(name: str, arguments: Sequence[Numeric], count: int) -> NDArray[np.intp]:
    if len(arguments) != 2:
        raise BadOracleCall(f"{name} takes two arguments, the point and the indices")
    given = np.ravel(arguments[1])
    if not 0 < given.size <= LARGEST_BATCH * count:
        raise BadOracleCall(f"{name} got {given.size} indices into {count} items")
    if not (given.min() >= 0 and given.max() < count and not (given % 1).any()):
        raise BadOracleCall(f"the indices for {name} must be whole numbers from 0 to {count - 1}")
    return given.astype(np.intp)
