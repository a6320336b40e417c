"""Imports a program's files from memory, under their own names."""

import __future__

import importlib.util
import sys
from collections.abc import Mapping, Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import PurePosixPath
from posixpath import dirname, join
from types import ModuleType

from .display import stand_in


class _SourceLoader(Loader):
    def __init__(self, path: str, source: str) -> None:
        self._path = path
        self._source = source.removeprefix("\ufeff")

    def exec_module(self, module: ModuleType) -> None:
        module.__file__ = self._path
        # Annotations are not evaluated: an import that only they use has been left out.
        flags = __future__.annotations.compiler_flag
        exec(compile(self._source, self._path, "exec", flags, dont_inherit=True), vars(module))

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
