"""Imports a program's files from memory, under their own names."""

import __future__

import contextlib
import importlib.util
import sys
import warnings
from collections.abc import Mapping, Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import PurePosixPath
from posixpath import dirname, join
from types import CodeType, ModuleType

from .display import stand_in

# Beyond this, compiling could take long, and that time is the program's to spend.
_MAX_PRECOMPILED = 100_000
_compiled: dict[tuple[str, str], CodeType] = {}


def precompile(files: Mapping[str, str]) -> None:
    """Compile once what each forked case would compile again. None of the code runs."""
    if sum(map(len, files.values())) > _MAX_PRECOMPILED:
        return
    for path, text in files.items():
        source = text.removeprefix("\ufeff")
        # An error or a warning is left for the case to meet, so that the student sees it.
        with (
            contextlib.suppress(Exception),
            warnings.catch_warnings(record=True, action="always") as warned,
        ):
            code = _compile(path, source)
            if not warned:
                _compiled[path, source] = code


def _compile(path: str, source: str) -> CodeType:
    # Annotations are not evaluated: an import that only they use has been left out.
    return compile(source, path, "exec", __future__.annotations.compiler_flag, dont_inherit=True)


class _SourceLoader(Loader):
    def __init__(self, path: str, source: str) -> None:
        self._path = path
        self._source = source.removeprefix("\ufeff")

    def exec_module(self, module: ModuleType) -> None:
        module.__file__ = self._path
        key = self._path, self._source
        exec(_compiled.get(key) or _compile(*key), vars(module))

    def get_source(self, name: str) -> str:
        return self._source


class _Finder(MetaPathFinder):
    """Finds modules in `roots`; with `bare`, a folder without `__init__.py` is a package too."""

    def __init__(self, files: Mapping[str, str], roots: Sequence[str], bare: bool) -> None:
        self._files = files
        self._roots = roots
        self._bare = bare

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        for root in self._roots if path is None else path:
            stem = join(root, fullname.rpartition(".")[2])
            if f"{stem}/__init__.py" in self._files:
                return self.spec(fullname, f"{stem}/__init__.py", folder=stem)
            if f"{stem}.py" in self._files:
                return self.spec(fullname, f"{stem}.py")
            if self._bare and any(name.startswith(f"{stem}/") for name in self._files):
                return self.spec(fullname, f"{stem}/__init__.py", folder=stem)
        return None

    def spec(self, name: str, path: str, folder: str | None = None) -> ModuleSpec:
        spec = ModuleSpec(name, _SourceLoader(path, self._files.get(path, "")), origin=path)
        if folder is not None:
            spec.submodule_search_locations = [folder]
        return spec


def import_program(files: Mapping[str, str], entry: str) -> ModuleType:
    """Import `entry`, leaving the other files importable for the rest of the process's life."""
    # As for a script, the entry's neighbours come before the libraries. Other folders come after.
    near = _Finder(files, [dirname(entry), ""], bare=False)
    folders = sorted({str(each) for path in files for each in PurePosixPath(path).parents[:-1]})
    stand_in()
    sys.meta_path.insert(0, near)
    sys.meta_path.append(_Finder(files, [dirname(entry), "", *folders], bare=True))

    name = _entry_name(entry)
    module = importlib.util.module_from_spec(spec := near.spec(name, entry))
    sys.modules[name] = module
    assert spec.loader is not None
    spec.loader.exec_module(module)
    return module


def _entry_name(entry: str) -> str:
    # A notebook keeps its suffix: it may import a .py file of the same name.
    parts = PurePosixPath(entry.removesuffix(".py") or entry).parts
    if parts[0] in sys.modules or parts[0] in sys.stdlib_module_names:
        return "submission"
    return ".".join(part.replace(".", "_") for part in parts)
