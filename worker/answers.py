"""Finds the answer in what a function returned."""

import numpy as np

from reference.cases import Numbers
from reference.text import Text, say
from worker.guest.values import Numeric, Opaque, Value


class BadReturn(Exception):
    """Its text is ours alone, so it may be shown for a hidden case."""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


def read_answer(value: Value, wanted: Numbers) -> Numeric:
    """The value itself where it has the wanted shape, else the first item of a tuple."""
    if value is None:
        raise BadReturn(
            say(
                "The function returned None where {wanted} was expected. "
                "Check that every path through it ends in a return.",
                wanted=_describe(wanted),
            )
        )
    answer = _shaped(value, wanted)
    if answer is None and isinstance(value, tuple) and value:
        answer = _shaped(value[0], wanted)
    if answer is None and len(wanted.shape) == 1 and isinstance(value, float):
        raise BadReturn(
            say("The function returned one number. Return the vector itself, not the value of f.")
        )
    if answer is None:
        raise BadReturn(
            say(
                "The function must return {wanted}, alone or as the first item of a tuple. "
                "It returned something of another type or shape.",
                wanted=_describe(wanted),
            )
        )
    if not np.isfinite(answer).all():
        raise BadReturn(
            say(
                "The function returned NaN or infinity. "
                "Look for a division by zero, or for steps that grow without bound."
            )
        )
    return answer


def _shaped(value: Value, wanted: Numbers) -> Numeric | None:
    if not _is_numeric(value):
        return None
    try:
        array = np.array(value, dtype=float)
    except ValueError:
        return None
    if array.squeeze().shape != tuple(size for size in wanted.shape if size != 1):
        return None
    return array.reshape(wanted.shape) if wanted.shape else array.item()


def _is_numeric(value: Value) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_numeric, value))
    return not (value is None or isinstance(value, bool | str | Opaque))


def _describe(wanted: Numbers) -> Text:
    return (say("a number"), say("a vector"), say("a matrix"))[len(wanted.shape)]
