"""Answers a submission's calls to the hidden functions, and logs them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from reference.cases import Callback, Shape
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
        elif callback.second is not None:
            return self._with_second(name, arguments, callback.takes, callback.second)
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
        if not _fits(given, (n,)):
            raise BadOracleCall(f"{name} takes a vector of {n} numbers; it got shape {given.shape}")
        return _in_kind(self._evaluate(name, given.reshape(n), indices), given)

    def _with_second(self, name: str, arguments: Sequence[Numeric], *shapes: Shape) -> Numeric:
        """The answer is a column or a row if the last vector given is, as a product with it is."""
        given = [np.asarray(each) for each in arguments]
        if len(given) != len(shapes) or not all(map(_fits, given, shapes)):
            wanted = " and then ".join(map(_described, shapes))
            got = " and then ".join(_described(each.shape) for each in given) or "none"
            raise BadOracleCall(f"{name} takes two arguments, {wanted}; it got {got}")
        point, second = (
            each.reshape(shape) if shape else each.item()
            for each, shape in zip(given, shapes, strict=True)
        )
        return _in_kind(self._evaluate(name, point, None, second), given[1 if shapes[1] else 0])

    def _evaluate(
        self, name: str, point: Numeric, indices: Indices, second: Numeric | None = None
    ) -> Numeric:
        callback = self._callbacks[name]
        self._left -= callback.cost
        if self._left < 0:
            raise CallLimitReached
        function = callback.function
        extra = second if indices is None else indices
        try:
            value: Numeric = function(point) if extra is None else function(point, extra)
        except OverflowError:
            value = math.inf
        except (ValueError, ZeroDivisionError):
            # `math` raises where numpy gives NaN: far outside the function's domain.
            value = math.nan
        if type(value) is not float and not isinstance(value, np.ndarray):
            value = float(value)
        # Takes half the time of `Call(...)`, whose constructor is written in Python.
        self.log.calls.append(tuple.__new__(Call, (name, point, value, indices, second)))
        return value


def _fits(given: NDArray[np.float64], shape: Shape) -> bool:
    """A vector may come as a column or a row, and a number as an array of one."""
    return given.size == max(given.shape, default=1) == math.prod(shape)


def _in_kind(value: Numeric, given: NDArray[np.float64]) -> Numeric:
    if isinstance(value, np.ndarray) and value.ndim == 1 and given.ndim == 2:
        return value.reshape((-1, 1) if given.shape[1] == 1 else (1, -1))
    return value


def _described(shape: Shape) -> str:
    if len(shape) > 1:
        return f"an array of shape {shape}"
    return f"a vector of {shape[0]} numbers" if shape else "a number"


def _indices(name: str, arguments: Sequence[Numeric], count: int) -> NDArray[np.intp]:
    if len(arguments) != 2:
        raise BadOracleCall(f"{name} takes two arguments, the point and the indices")
    given = np.ravel(arguments[1])
    if not 0 < given.size <= LARGEST_BATCH * count:
        raise BadOracleCall(f"{name} got {given.size} indices into {count} items")
    if not (given.min() >= 0 and given.max() < count and not (given % 1).any()):
        raise BadOracleCall(f"the indices for {name} must be whole numbers from 0 to {count - 1}")
    return given.astype(np.intp)
