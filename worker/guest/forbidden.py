"""Stops a program's own code from importing or calling forbidden modules; libraries still may.

It runs in the program's own process, so it is no wall against code that takes it apart.
"""

import builtins
import importlib.util
import sys
import threading
from collections.abc import Callable, Collection
from types import CodeType, FrameType, ModuleType
from typing import Any, NoReturn


def is_forbidden(module: str, forbidden: Collection[str]) -> bool:
    return any(module == name or module.startswith(f"{name}.") for name in forbidden)


def forbid_imports(
    forbidden: Collection[str], files: Collection[str], refuse: Callable[[str], NoReturn]
) -> None:
    """For the rest of the process's life, call `refuse` when code in `files` wants a module."""
    if forbidden:
        _Guard(forbidden, files, refuse).install()


class _Guard:
    def __init__(
        self, forbidden: Collection[str], files: Collection[str], refuse: Callable[[str], NoReturn]
    ) -> None:
        self._forbidden = forbidden
        self._files = {*files, "<string>"}
        self._refuse = refuse
        self._unguarded = {name for name in forbidden if "." in name}
        self._calls: _CallGuard | None = _CallGuard(forbidden, self._files, refuse)
        self._depth = 0
        self._import = builtins.__import__
        self._import_module = importlib.import_module

    def install(self) -> None:
        vars(builtins)["__import__"] = vars(importlib)["__import__"] = self._checked_import
        vars(importlib)["import_module"] = self._checked_import_module
        self._guard_attributes()
        self._guard_calls()

    def _check(self, module: str) -> None:
        """Must be called straight from the hook that the importing code entered."""
        caller = sys._getframe(2).f_code.co_filename
        if caller in self._files and is_forbidden(module, self._forbidden):
            self._refuse(module)

    def _checked_import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        # C code has no frame of its own; its imports are known by their empty list.
        from_c = globals is not None and fromlist == []
        if level == 0 and not from_c:
            self._check(name)
            for item in fromlist or ():
                self._check(f"{name}.{item}")
        return self._load(self._import, name, globals, locals, fromlist, level)

    def _checked_import_module(self, name: str, package: str | None = None) -> ModuleType:
        self._check(importlib.util.resolve_name(name, package))
        return self._load(self._import_module, name, package)

    def _load(self, load: Callable[..., ModuleType], *arguments: Any) -> ModuleType:
        self._depth += 1
        try:
            module = load(*arguments)
        finally:
            self._depth -= 1
        self._guard_attributes()
        if not self._depth:
            self._guard_calls()
        return module

    def _guard_calls(self) -> None:
        """Watching every call is slow, so it starts only once there is something to call."""
        if self._calls and any(name in sys.modules for name in self._forbidden):
            self._calls.install()
            self._calls = None

    def _guard_attributes(self) -> None:
        """`scipy.optimize` needs no import statement once `scipy` is loaded."""
        for name in tuple(self._unguarded):
            parent, _, attribute = name.rpartition(".")
            if isinstance(module := sys.modules.get(parent), ModuleType):
                self._unguarded.discard(name)
                members = {attribute: self._attribute(name, attribute)}
                module.__class__ = type("module", (type(module),), members)

    def _attribute(self, name: str, attribute: str) -> property:
        def read(module: ModuleType) -> Any:
            self._check(name)
            if attribute not in vars(module):
                raise AttributeError(attribute)
            return vars(module)[attribute]

        def write(module: ModuleType, value: Any) -> None:
            vars(module)[attribute] = value

        return property(read, write)


class _CallGuard:
    """Knows a forbidden function by where it was defined, whatever name it came by."""

    def __init__(
        self, forbidden: Collection[str], files: Collection[str], refuse: Callable[[str], NoReturn]
    ) -> None:
        self._forbidden, self._files, self._refuse = forbidden, files, refuse
        self._banned: dict[CodeType, bool] = {}

    def install(self) -> None:
        sys.setprofile(self._watch)
        threading.setprofile(self._watch)
        # A program that times itself with a profiler would take the guard's place.
        vars(sys)["setprofile"] = lambda function: None

    def _watch(self, frame: FrameType, event: str, argument: Any) -> None:
        if event == "call":
            if self._is_banned(frame) and self._comes_from_the_program(frame):
                self._refuse(frame.f_globals["__name__"])
        elif event == "c_call" and frame.f_code.co_filename in self._files:
            home = getattr(argument.__self__, "__name__", None) or argument.__module__
            if isinstance(home, str) and is_forbidden(home, self._forbidden):
                self._refuse(home)

    def _is_banned(self, frame: FrameType) -> bool:
        if (code := frame.f_code) not in self._banned:
            home = str(frame.f_globals.get("__name__"))
            library = code.co_filename not in self._files and code.co_name != "<module>"
            self._banned[code] = library and is_forbidden(home, self._forbidden)
        return self._banned[code]

    def _comes_from_the_program(self, callee: FrameType) -> bool:
        """A library that calls a function for its own ends names it. A decorator or
        `np.vectorize` only passes the program's call on."""
        names = {callee.f_code.co_name, callee.f_code.co_qualname.partition(".")[0]}
        frame = callee.f_back
        while frame and frame.f_code.co_filename not in self._files:
            code = frame.f_code
            if code.co_name == "<module>" or self._is_banned(frame) or names & set(code.co_names):
                return False
            frame = frame.f_back
        return True
