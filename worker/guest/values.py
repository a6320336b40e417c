"""The plain values that cross the sandbox's wall."""

import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .display.unseen import Needed, Unseen, unseen_in

MAX_ELEMENTS = 100_000
MAX_ITEMS = 8
MAX_DEPTH = 2
_MAX_RESULT_FLOATS = 3
MAX_TEXT = 200


@dataclass(frozen=True)
class Opaque:
    """Stands for a returned object that is no number, array, text or short sequence."""

    type_name: str


STAND_IN = Opaque("table or plot")


@dataclass(frozen=True)
class OracleStub:
    """An argument that the guest turns into a function which asks the worker."""

    name: str


@dataclass(frozen=True)
class RandomStub:
    """An argument that the guest turns into `numpy.random.default_rng(seed)`."""

    seed: int


Numeric: TypeAlias = float | NDArray[np.float64]
Value: TypeAlias = "bool | Numeric | str | Opaque | tuple[Value, ...] | None"
Argument: TypeAlias = "int | Numeric | str | OracleStub | RandomStub | None"


def realised(argument: Argument, stub: Callable[[str], Any]) -> Any:
    """What the function receives for an argument. `stub` makes an oracle's function by its name."""
    if isinstance(argument, OracleStub):
        return stub(argument.name)
    if isinstance(argument, RandomStub):
        return np.random.default_rng(argument.seed)
    return argument.copy() if isinstance(argument, np.ndarray) else argument


def numeric(thing: Any) -> Numeric:
    """A float or a fresh float array; `TypeError` for anything but real numbers."""
    if isinstance(thing, float):
        return float(thing)
    try:
        array = np.asarray(thing)
        if array.dtype.kind in "iufO" and thing is not None:
            return float(array) if array.ndim == 0 else np.array(array, dtype=float)
    except (TypeError, ValueError, OverflowError, Needed):
        pass
    raise TypeError(f"expected real numbers, got {type(thing).__name__}")


def plain(thing: Any, depth: int = 0) -> Value:
    """What a student's function returned, reduced to a value of bounded size."""
    if thing is None:
        return None
    if type(thing) is Unseen:
        return STAND_IN
    if isinstance(thing, bool | np.bool_):
        return bool(thing)
    if isinstance(thing, str):
        return str(thing)[:MAX_TEXT]
    if depth <= MAX_DEPTH and not isinstance(thing, np.ndarray | numbers.Number):
        if isinstance(thing, Mapping) and "x" in thing:
            return plain(thing["x"], depth + 1)
        if hasattr(thing, "x"):
            return plain(thing.x, depth + 1)
        if isinstance(thing, tuple | list) and len(thing) <= MAX_ITEMS:
            items = tuple(plain(item, depth + 1) for item in thing)
            if not (isinstance(thing, list) and _is_series(thing, items)):
                return items
            thing = items
    try:
        value = numeric(thing)
    except TypeError:
        if isinstance(thing, tuple) and depth == 0:
            return (*(plain(item, 1) for item in thing[: MAX_ITEMS - 1]), Opaque("more items"))
        return Opaque(type(thing).__name__[:MAX_TEXT]) if unseen_in(thing) is None else STAND_IN
    if np.size(value) > MAX_ELEMENTS or np.ndim(value) > 3:
        return Opaque("oversized array")
    return value


def _is_series(given: list[Any], items: tuple[Value, ...]) -> bool:
    """A list of like items, such as a history, is one array: its first item is not the answer."""
    if all(isinstance(item, float) for item in given):
        return len(given) > _MAX_RESULT_FLOATS
    try:
        array = np.asarray(items)
    except ValueError:
        return False
    return array.dtype.kind == "f" and array.ndim > 1
