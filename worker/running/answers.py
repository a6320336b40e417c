"""Finds the answer in what a function returned."""

import math
import re
from typing import Any

import numpy as np

from reference.cases import Answer, Label, Numbers, OrNone, Several
from reference.text import Text, say
from worker.guest.values import Opaque, Value


class BadReturn(Exception):
    """Its text is ours alone, so it may be shown for a hidden case."""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


class NotFinite(BadReturn):
    def __init__(self, text: Text, numbers: np.ndarray) -> None:
        super().__init__(text)
        self.numbers = numbers


class _Misfit(Exception):
    pass


def read_answer(value: Value, wanted: Answer) -> Any:
    """The value itself where it has the wanted form, else the first item of a tuple."""
    for candidate in (value, *(value[:1] if isinstance(value, tuple) else ())):
        try:
            return _read(candidate, wanted)
        except _Misfit:
            continue
    if value is None:
        text = say(
            "The function returned None where {wanted} was expected. "
            "Check that every path through it ends in a return.",
            wanted=_describe(wanted),
        )
    elif isinstance(wanted, Numbers) and len(wanted.shape) == 1 and isinstance(value, float):
        text = say(
            "The function returned one number. Return the vector itself, not the value of f."
        )
    elif _is_history(value, wanted):
        text = say(
            "The function must return {wanted}, and it returned a list of several. If that is "
            "the history, return its last item, or the tuple (x, history).",
            wanted=_describe(wanted),
        )
    else:
        text = say(
            "The function must return {wanted}, alone or as the first item of a tuple. "
            "It returned something of another type or shape.",
            wanted=_describe(wanted),
        )
    raise BadReturn(text)


def _is_history(value: Value, wanted: Answer) -> bool:
    if not (isinstance(wanted, Numbers) and isinstance(value, np.ndarray) and value.ndim):
        return False
    item = tuple(size for size in value.shape[1:] if size != 1)
    return len(value) > 1 and item == tuple(size for size in wanted.shape if size != 1)


def _read(value: Value, wanted: Answer) -> Any:
    match wanted:
        case Numbers():
            return _numbers(value, wanted)
        case OrNone(otherwise):
            return None if value is None else _read(value, otherwise)
        case Label(options) if isinstance(value, str):
            for option in options:
                if _words(option) == _words(value):
                    return option
        case Several(parts) if isinstance(value, tuple) and len(value) >= len(parts):
            return tuple(map(_read, value, parts))
    raise _Misfit


def _numbers(value: Value, wanted: Numbers) -> Any:
    if isinstance(value, float) and not wanted.shape and math.isfinite(value):
        return float(value)
    if not _is_numeric(value):
        raise _Misfit
    try:
        array = np.array(value, dtype=float)
    except ValueError:
        raise _Misfit from None
    shape = wanted.shape
    if wanted.spare_rows and array.ndim and abs(len(array) - shape[0]) <= wanted.spare_rows:
        shape = (len(array), *shape[1:])
    if array.squeeze().shape != tuple(size for size in shape if size != 1):
        raise _Misfit
    if not np.isfinite(array).all():
        raise NotFinite(
            say(
                "The function returned NaN or infinity. "
                "Look for a division by zero, or for steps that grow without bound."
            ),
            array,
        )
    return array.reshape(shape) if shape else array.item()


def _is_numeric(value: Value) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_numeric, value))
    return not (value is None or isinstance(value, bool | str | Opaque))


def _words(label: str) -> list[str]:
    return re.findall(r"[^\W_]+", label.casefold())


def _describe(wanted: Answer) -> Text:
    match wanted:
        case Numbers(shape):
            return (say("a number"), say("a vector"), say("a matrix"))[len(shape)]
        case Label(options):
            return say("one of {words}", words=", ".join(f'"{option}"' for option in options))
        case OrNone(otherwise):
            return say("{answer} or None", answer=_describe(otherwise))
        case Several(parts):
            first, *rest = parts
            if not rest:
                return _describe(first)
            then = _describe(Several(tuple(rest)))
            return say("{first} and then {then}", first=_describe(first), then=then)
