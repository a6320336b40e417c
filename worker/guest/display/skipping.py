"""What guarded code calls while it runs, when a stand-in has no value to give."""

import builtins
import numbers
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import FrameType, ModuleType
from typing import Any, NoReturn

import numpy as np

from .unseen import Needed, Refused, Unseen, unseen_in, wanted_by

Chain = tuple[str, ...]
"""A name and its attributes, as in `self.rows`."""

CONVERSIONS = (
    *("len", "float", "int", "str", "repr", "format", "bool", "list", "tuple", "set", "dict"),
    *("sum", "min", "max", "sorted", "any", "all", "isinstance", "type", "hasattr"),
)
ARRAYS = ("array", "asarray")
_CONVERTERS = {id(getattr(builtins, name)) for name in CONVERSIONS}
_CONVERTERS |= {id(getattr(np, name)) for name in ARRAYS}

_unsettled: list[BaseException] = []
"""Errors that no guard could absorb. They fail the case even if the program catches them."""
_final: list[BaseException] = []


def convert(function: Callable[..., Any], first: Any, /, *others: Any, **options: Any) -> Any:
    """`len(table)` is a stand-in too, which Python's own `len` could not return."""
    if type(first) is Unseen and id(function) in _CONVERTERS:
        return first
    return function(first, *others, **options)


def printable(thing: Any) -> Any:
    return "" if type(thing) is Unseen else thing


def absorb(changed: Sequence[Chain] | None, last: bool = False) -> Unseen | None:
    """In a guard's handler: the value for the skipped code's names, or None to raise again.

    `changed` are the objects that the code would change, or None if it cannot be skipped.
    `last` is for a function's own guard: its caller cannot tell what was left undone.
    """
    error = sys.exception()
    if error is None or (value := wanted_by(error)) is None or error in _final:
        return None
    if error in _unsettled:
        _unsettled.remove(error)
    if changed is not None and _forget(changed, sys._getframe(1), value):
        return value
    _unsettled.append(error)
    if last:
        _final.append(error)
    return None


def _forget(changed: Sequence[Chain], frame: FrameType, value: Unseen) -> bool:
    """Puts the stand-in in each object's place, unless the object has another name too."""
    local, code = frame.f_locals, frame.f_code
    parameters = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    places = []
    for chain in changed:
        names = local if chain[0] in local else frame.f_globals
        if not (place := _place(names, chain)):
            continue
        thing = place[0].get(place[1])
        if not isinstance(thing, numbers.Number | str | tuple | None):
            others = [*local.values(), *(() if local is names else names.values())]
            shared = sum(each is thing for each in others) > (len(chain) == 1)
            borrowed = len(chain) == 1 and chain[0] in (*parameters, *code.co_freevars)
            if shared or borrowed or (isinstance(thing, np.ndarray) and thing.base is not None):
                return False
        places.append(place)
    for names, name in places:
        # A function's own variables cannot be set from here: its guard does that.
        if names is not local or local is frame.f_globals:
            names[name] = value
    return True


def _place(names: dict[str, Any], chain: Chain) -> tuple[dict[str, Any], str] | None:
    """Where the chain's object is kept. None if it is part of a stand-in, or is not there."""
    for name in chain[:-1]:
        owner = names.get(name)
        if owner is None or _is_stand_in(owner):
            return None
        if not hasattr(owner, "__dict__"):
            return names, name
        names = vars(owner)
    return None if _is_stand_in(names.get(chain[-1])) else (names, chain[-1])


def _is_stand_in(thing: object) -> bool:
    if isinstance(thing, ModuleType):
        return "__stand_in__" in vars(thing)
    if isinstance(thing, np.ndarray):
        return thing.dtype == object and all(type(each) is Unseen for each in thing.flat)
    return type(thing) is Unseen


def refuse(thing: object) -> NoReturn:
    """For a stand-in that has reached the answer or an oracle."""
    found = unseen_in(thing)
    value = Unseen.latest if found is None else found
    assert value is not None
    _unsettled.append(error := Refused(value))
    raise error from None


@contextmanager
def accounted() -> Iterator[None]:
    """Raises `Refused` if the program went on without a value that it needed."""
    try:
        yield
    except (Exception, Needed) as error:
        if not _unsettled and wanted_by(error) is None:
            raise
        _unsettled.append(error)
    if _unsettled:
        first = _unsettled[0]
        value = wanted_by(first)
        raise first if value is None else Refused(value).with_traceback(first.__traceback__)
