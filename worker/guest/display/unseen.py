"""The value that stands for a table, a plot, and all that is computed from one."""

import dis
import sys
from collections.abc import Iterator, Mapping
from itertools import islice, repeat
from typing import Any, NoReturn

import numpy as np

_UNPACK = dis.opmap["UNPACK_SEQUENCE"]
# Their values are codes for a terminal, and text reads the same without them.
_COLOURS = ("colorama", "termcolor", "rich")
_BINARY = "add sub mul matmul truediv floordiv mod divmod pow and or xor lshift rshift"
_OTHER = "eq ne lt le gt ge neg pos abs invert round floor ceil trunc getitem enter reversed"
_CONCRETE = "bool len int float complex index array hash contains next fspath mro_entries"
_SEARCH_DEPTH, _SEARCH_WIDTH = 4, 1000


class Needed(BaseException):
    """Python wants a real value of a stand-in. No `except Exception` may carry on without it."""

    def __init__(self, value: "Unseen") -> None:
        self.value = value


class Refused(TypeError):
    def __init__(self, value: "Unseen") -> None:
        super().__init__(f"{value._library} only displays here; compute with NumPy instead")
        self.origin = value._origin


class Unseen:
    _library: str
    _origin: tuple[str, int] | None
    """The file and line that first called the library."""
    latest: "Unseen | None" = None

    def __init__(self, library: str, origin: tuple[str, int] | None = None) -> None:
        vars(self).update(_library=library, _origin=origin)
        Unseen.latest = self

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return passed_through if name == "track" and self._library == "rich" else self

    def __call__(self, *arguments: Any, **options: Any) -> "Unseen":
        if self._origin:
            return self
        caller = sys._getframe(1)
        return Unseen(self._library, (caller.f_code.co_filename, caller.f_lineno))

    def __iter__(self) -> Iterator["Unseen"]:
        """Only unpacking says how many items there are."""
        caller = sys._getframe(1)
        operation, count = caller.f_code.co_code[caller.f_lasti : caller.f_lasti + 2]
        return repeat(self, count) if operation == _UNPACK else self._need()

    def __format__(self, spec: str = "") -> str:
        return "" if self._library in _COLOURS else self._need()

    __str__ = __repr__ = __format__

    def __add__(self, other: object) -> object:
        return other if isinstance(other, str) and self._library in _COLOURS else self

    def __array_ufunc__(self, *arguments: Any, **options: Any) -> "Unseen":
        return self._need() if "out" in options or arguments[1] == "at" else self

    def __instancecheck__(self, thing: object) -> bool:
        return self._need() if type(thing) is Unseen else False

    def __deepcopy__(self, memo: object = None) -> "Unseen":
        return self

    def _ignore(self, *_: Any) -> None:
        return None

    __setattr__ = __delattr__ = __setitem__ = __delitem__ = __exit__ = _ignore

    def _same(self, *_: Any) -> "Unseen":
        return self

    def _need(self, *_: Any, **__: Any) -> NoReturn:
        raise Needed(self)


for _name in (*_BINARY.split(), *(f"r{each}" for each in _BINARY.split()), *_OTHER.split(), "copy"):
    _adds = _name in ("add", "radd")
    setattr(Unseen, f"__{_name}__", Unseen.__add__ if _adds else Unseen._same)
for _name in _CONCRETE.split():
    setattr(Unseen, f"__{_name}__", Unseen._need)


def passed_through(sequence: Any = None, *arguments: Any, **options: Any) -> Any:
    """A progress bar around a loop."""
    return sequence


def unseen_in(thing: object, depth: int = _SEARCH_DEPTH) -> Unseen | None:
    if type(thing) is Unseen:
        return thing
    if isinstance(thing, Mapping):
        thing = list(thing.values())
    elif isinstance(thing, np.ndarray) and thing.dtype == object:
        thing = list(thing.flat)
    if not depth or not isinstance(thing, tuple | list):
        return None
    found = (unseen_in(each, depth - 1) for each in islice(thing, _SEARCH_WIDTH))
    return next((each for each in found if each is not None), None)


def wanted_by(error: BaseException | None) -> Unseen | None:
    """The stand-in that is to blame for the error, if one is."""
    if isinstance(error, Needed):
        return error.value
    if not isinstance(error, TypeError | ValueError) or isinstance(error, Refused):
        return None
    if isinstance(cause := error.__cause__ or error.__context__, Needed):
        return cause.value
    # Compiled functions that take only a real string or number name the type that they got.
    named = any(isinstance(each, str) and Unseen.__name__ in each for each in error.args)
    return Unseen.latest if named else None
