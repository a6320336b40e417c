"""Answers a submission's calls to the hidden functions, and logs them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from reference.cases import Callback
from worker.call_log import Call, CallLog
from worker.execution import BadOracleCall, CallLimitReached
from worker.guest.values import Numeric


class LoggingOracle:
    def __init__(self, callbacks: Mapping[str, Callback], limit: int) -> None:
        self._callbacks = callbacks
        self._limit = limit
        self.log = CallLog(tuple(callbacks))

    def call(self, name: str, arguments: Sequence[Numeric]) -> Numeric:
        callback = self._callbacks.get(name)
        if callback is None:
            raise BadOracleCall("this task has no such function")
        if len(arguments) != 1:
            raise BadOracleCall(f"{name} takes one argument, the point; it got {len(arguments)}")
        point = arguments[0]
        if (() if isinstance(point, float) else point.shape) == callback.takes:
            return self._evaluate(name, callback, point)
        return self._reshaped(name, callback, np.asarray(point))

    def _reshaped(self, name: str, callback: Callback, given: np.ndarray) -> Numeric:
        """Columns and rows are answered in kind; a function of a number maps over an array."""
        if not callback.takes:
            values = [self._evaluate(name, callback, x) for x in given.ravel().tolist()]
            return np.array(values).reshape(given.shape)
        (n,) = callback.takes
        if given.size != n or max(given.shape, default=1) != n:
            raise BadOracleCall(f"{name} takes a vector of {n} numbers; it got shape {given.shape}")
        value = self._evaluate(name, callback, given.reshape(n))
        if isinstance(value, np.ndarray) and value.shape == (n,):
            return value.reshape(given.shape)
        return value

    def _evaluate(self, name: str, callback: Callback, point: Numeric) -> Numeric:
        if len(self.log.calls) >= self._limit:
            raise CallLimitReached
        try:
            value: Numeric = callback.function(point)
        except OverflowError:
            value = math.inf
        except (ValueError, ZeroDivisionError):
            # `math` raises where numpy gives NaN: far outside the function's domain.
            value = math.nan
        if not isinstance(value, np.ndarray):
            value = float(value)
        self.log.calls.append(Call(name, point, value))
        return value
