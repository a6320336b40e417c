"""Stops a program's own code from using forbidden modules; libraries still may.

This states a task's rule to an honest student. It is no wall: the call log shows what method ran.
"""

import builtins
import importlib.util
import sys
from collections.abc import Callable, Collection
from types import ModuleType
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
        self._import = builtins.__import__
        self._import_module = importlib.import_module

    def install(self) -> None:
        vars(builtins)["__import__"] = vars(importlib)["__import__"] = self._checked_import
        vars(importlib)["import_module"] = self._checked_import_module
        self._guard_attributes()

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
        module = self._import(name, globals, locals, fromlist, level)
        self._guard_attributes()
        return module

    def _checked_import_module(self, name: str, package: str | None = None) -> ModuleType:
        self._check(importlib.util.resolve_name(name, package))
        module = self._import_module(name, package)
        self._guard_attributes()
        return module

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
