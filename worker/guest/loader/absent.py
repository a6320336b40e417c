"""Puts off a failure until the name that it concerns is used."""

import builtins
import sys
from collections.abc import Callable, Iterable
from typing import Any

from ..display import LIBRARIES
from ..display.unseen import Unseen

_BINARY = "add sub mul matmul truediv floordiv mod pow and or"
_USES = (
    "call getitem setitem iter len contains bool int float index array eq ne lt le gt ge neg pos "
    "abs round enter str repr format fspath mro_entries instancecheck getattr"
)


class Absent:
    def __init__(self, fail: Callable[[], object]) -> None:
        self.__fail = fail

    def _use(self, *_: Any, **__: Any) -> Any:
        self.__fail()
        # Only where nothing is forbidden after all.
        raise ImportError("the module is not available")


for _name in (*_USES.split(), *_BINARY.split(), *(f"r{each}" for each in _BINARY.split())):
    setattr(Absent, f"__{_name}__", Absent._use)


def failed() -> Absent:
    """For the error that is being handled. It is raised again with its own line."""
    error = sys.exception()
    assert error is not None
    if isinstance(error, MemoryError):
        raise error
    traceback = error.__traceback__

    def fail() -> None:
        raise error.with_traceback(traceback)

    return Absent(fail)


def forbidden(module: str) -> Absent:
    # The guard takes text that is executed for the program's own.
    return Absent(lambda: exec(f"import {module}", {}))


def fill(names: Iterable[str], module: str, value: Absent | None = None) -> None:
    """After a star import, for the names that nothing has given."""
    library = module.partition(".")[0]
    if value is not None or library in LIBRARIES:
        for name in set(names) - vars(builtins).keys():
            sys._getframe(1).f_globals.setdefault(name, Unseen(library) if value is None else value)


def install() -> None:
    vars(builtins).update(__failed__=failed, __forbidden__=forbidden, __fill__=fill)
