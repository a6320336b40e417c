"""Imports a program's files from memory, under their own names."""

import builtins
import importlib.util
import json
import os
import sys
from collections.abc import Sequence
from importlib._abc import Loader  # Through `importlib.abc` it takes 5 ms longer.
from importlib.machinery import ModuleSpec
from itertools import accumulate
from posixpath import basename, dirname, join
from types import ModuleType
from typing import Any

from ..display import guards, stand_in
from ..hints import Hints, own_module, path_in
from ..messages import Source
from ..preload import LIBRARIES
from . import absent
from .compiling import Compiler, Step
from .folder import WorkingFolder, nearest


class Importer:
    """Is made once for a program. `import_program` changes the process for the rest of its life."""

    def __init__(self, source: Source) -> None:
        self.files = dict(source.files)
        self.entry = source.entry
        self._hints = Hints(**json.loads(source.hints))
        self._compiler = Compiler(self.files, self._hints, source.forbidden_imports)
        self.precompile = self._compiler.precompile
        self.folder = WorkingFolder(source.entry, dict(source.data), self._hints)
        self.modules: dict[str, ModuleType] = {}
        self._started: set[str] = set()
        self._name = ""

    def import_program(self) -> ModuleType:
        """Import the entry, leaving the other files importable."""
        if not self._name:
            self._install()
            self._name = _entry_name(self.entry)
        spec = self.spec(self._name, self.entry)
        module = sys.modules[self._name] = importlib.util.module_from_spec(spec)
        self.execute(self.entry, module)
        return module

    def forget_program(self) -> None:
        """The next `import_program` runs the entry again, in a new module."""
        del sys.modules[self._name]
        self.modules.clear()
        self._started.clear()

    def _install(self) -> None:
        entry = self.entry
        folders = {each for path in self.files for each in accumulate(path.split("/")[:-1], join)}
        stand_in(self._load_file)
        guards.install()
        absent.install()
        vars(builtins)["__run__"] = self._run
        self._serve_files_by_path()
        sys.setrecursionlimit(max(sys.getrecursionlimit(), self._hints.recursion_limit))
        # As for a script, the entry's neighbours come before the libraries. Others come after.
        sys.meta_path.insert(0, _Finder(self, [dirname(entry), ""], first=True))
        sys.meta_path.append(_Finder(self, [dirname(entry), "", *sorted(folders)], first=False))

    def spec(self, name: str, path: str) -> ModuleSpec:
        spec = ModuleSpec(name, _SourceLoader(self, path), origin=path)
        if basename(path) == "__init__.py":
            spec.submodule_search_locations = [dirname(path)]
        return spec

    def execute(self, path: str, module: ModuleType) -> None:
        """A file is one module and runs once, by whatever names it is imported."""
        if path in self._started:
            return
        self._started.add(path)
        self.modules[path] = module
        module.__file__ = os.path.normpath(os.path.join(self.folder.root, path))
        module.__package__ = own_module(f"{dirname(path)}/")
        try:
            self._run(path, vars(module))
        except BaseException:
            self._started.remove(path)
            del self.modules[path]
            raise

    def _run(self, path: str, names: dict[str, Any]) -> None:
        steps, patient = self._compiler.steps(path), path.endswith(".ipynb")
        while steps:
            # Cells may have been run in any order, so one that lacks a name waits for the others.
            waiting = [step for step in steps if not _ran(step, names, patient)]
            steps, patient = waiting, len(waiting) < len(steps)

    def _file_at(self, location: object) -> str | None:
        return nearest(str(location), self.files, self.entry)

    def _load_file(self, location: object, *arguments: Any, **options: Any) -> ModuleType:
        return importlib.import_module(own_module(self._file_at(location) or str(location)))

    def _serve_files_by_path(self) -> None:
        from_disk = importlib.util.spec_from_file_location

        def from_memory(name: str, location: Any = None, **options: Any) -> ModuleSpec | None:
            ours = sys._getframe(1).f_code.co_filename in self.files and self._file_at(location)
            return self.spec(name, ours) if ours else from_disk(name, location, **options)

        vars(importlib.util)["spec_from_file_location"] = from_memory


def _ran(step: Step, names: dict[str, Any], patient: bool) -> bool:
    try:
        exec(step.code, names)
    except Exception as error:
        if patient and isinstance(error, NameError):
            return False
        if step.optional is None:
            raise
        names.update(dict.fromkeys(step.optional, absent.failed()))
    return True


class _SourceLoader(Loader):
    def __init__(self, importer: Importer, path: str) -> None:
        self._importer, self._path = importer, path

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return self._importer.modules.get(self._path)

    def exec_module(self, module: ModuleType) -> None:
        self._importer.execute(self._path, module)

    def get_source(self, name: str) -> str:
        return self._importer.files.get(self._path, "").removeprefix("\ufeff")


class _Finder:
    """Finds modules in `roots`. Before the libraries, it takes no bare folder for a package."""

    def __init__(self, importer: Importer, roots: Sequence[str], first: bool) -> None:
        self._importer, self._roots, self._first = importer, roots, first

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        files = self._importer.files
        if (exact := path_in(fullname)) is not None:
            file = f"{exact}__init__.py".lstrip("/") if exact.endswith("/") else exact
            return self._importer.spec(fullname, file) if file in files or file != exact else None
        # The libraries import these too. A student's file of such a name is found by its hint.
        if self._first and (fullname in sys.stdlib_module_names or fullname in LIBRARIES):
            return None
        for root in self._roots if path is None else path:
            inside = root.removeprefix(f"{self._importer.folder.root}/")
            stem = join(inside, fullname.rpartition(".")[2])
            for file in (f"{stem}/__init__.py", f"{stem}.py", f"{stem}.ipynb"):
                # A notebook may be named after the library that it imports.
                if file in files and not (self._first and not path and file.endswith(".ipynb")):
                    return self._importer.spec(fullname, file)
            if (path or not self._first) and any(name.startswith(f"{stem}/") for name in files):
                return self._importer.spec(fullname, f"{stem}/__init__.py")
        return None


def _entry_name(entry: str) -> str:
    # A notebook keeps its suffix: it may import a .py file of the same name.
    parts = [*filter(None, entry.removesuffix(".py").split("/"))] or [entry]
    if parts[0] in sys.modules or parts[0] in sys.stdlib_module_names:
        return "submission"
    return ".".join(part.replace(".", "_") for part in parts)
