"""Follows names from the wanted functions through a submission's files."""

import ast
import builtins
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping

from worker.guest.hints import path_in
from worker.intake.selection.certainty import surely_used
from worker.intake.selection.layout import Layout, Target
from worker.intake.selection.module import Module
from worker.intake.selection.set_up import READERS
from worker.intake.selection.statements import (
    Statement,
    bound_name,
    called_name,
    describe,
    written_module,
)
from worker.intake.selection.trees import walk

_PLAIN = (ast.Assign, ast.FunctionDef, ast.ClassDef, ast.ImportFrom)
_MAX_STARS = 50
_BY_NAME = ("import_module", "__import__")
_BY_PATH = ("spec_from_file_location", "load_file")
_SETS_UP = re.compile(r"^[\w.]*(?:setrecursionlimit|getcontext|seterr)\(", re.MULTILINE)
_FILE_NAME = re.compile(r".{1,200}\.\w{1,6}")


class Slice:
    def __init__(self, files: Mapping[str, str], load: Callable[[str], Module]) -> None:
        self.kept: dict[str, dict[int, set[str]]] = {}
        self.imports: dict[str, dict[str, str]] = defaultdict(dict)
        """As `Hints.imports`."""
        self._files, self._load, self._layout = files, load, Layout(files)
        self._targets: Collection[str] = ()
        self._pending: list[tuple[str, str, int | None]] = []
        self._asked: set[tuple[str, str, int | None]] = set()
        self._attributes: set[str] = set()
        self._file_names: set[str] = set()
        self._whole: set[str] = set()
        self._runners: dict[str, set[str]] = defaultdict(set)
        self._unused_methods: dict[str, list[tuple[str, set[str]]]] = defaultdict(list)
        self._opened: list[str] = []

    def follow(self, path: str, names: Collection[str]) -> None:
        self._targets = names
        self._pending += [(path, name, None) for name in names]
        while self._pending or self._opened:
            while self._pending:
                if (request := self._pending.pop()) not in self._asked:
                    self._asked.add(request)
                    self._resolve(*request)
            while self._opened:
                self._keep_settings(self._opened.pop())
            self._keep_file_makers()
            for name in self._attributes & self._unused_methods.keys():
                for each, reads in self._unused_methods.pop(name):
                    self._pending += [(each, read, None) for read in reads]
            # Of a module imported whole, the names used as attributes in kept code are needed.
            for each in self._whole:
                used = self._attributes & self._load(each).writers.keys()
                if "*" in self._load(each).writers:
                    used = self._attributes
                self._pending += {(each, name, None) for name in used} - self._asked

    def names_asked(self, path: str) -> set[str]:
        return {name for each, name, _ in self._asked if each == path}

    def optional(self, entry: str, names: Collection[str]) -> dict[str, dict[str, list[str]]]:
        """As `Hints.optional`: all that is kept, except what each run is sure to use."""
        required, found = self._required(entry, names), {}
        for path, kept in self.kept.items():
            module = self._load(path)
            lines: dict[str, set[str]] = defaultdict(set)
            for index, wanted in kept.items():
                each = module.statements[index]
                if path != entry or index not in required:
                    spoilt = (each.binds | each.changes) - module.libraries
                    lines[str(each.node.lineno)] |= wanted if "*" in each.binds else spoilt & wanted
            found[path] = {line: sorted(spoilt) for line, spoilt in lines.items()}
        return found

    def _required(self, entry: str, names: Collection[str]) -> set[int]:
        module, required, pending = self._load(entry), set(), list(names)
        while pending:
            for index in module.writers.get(name := pending.pop(), [])[-1:]:
                each = module.statements[index]
                # One statement can import several names, and only this one is sure to be used.
                alone = not each.imports or self.kept[entry].get(index) == {name}
                if index not in required and (alone or name in names):
                    required.add(index)
                    if isinstance(each.node, ast.FunctionDef):
                        pending += surely_used(each.node) & each.reads_later
        return required

    def _open(self, path: str) -> None:
        if path not in self.kept:
            self.kept[path] = {}
            self._opened.append(path)

    def _keep_settings(self, path: str) -> None:
        module = self._load(path)
        for index in module.set_up.settings:
            self._keep(path, index, "")
        # A file may be imported for its set-up alone.
        for index, each in enumerate(module.statements):
            for alias in each.node.names if isinstance(each.node, ast.Import) else ():
                target = self._layout.find(path, alias.name)
                if target and _SETS_UP.search(self._files.get(target.place, "")):
                    self._keep(path, index, bound_name(alias))

    def _keep_file_makers(self) -> None:
        """A file that the method reads may be one that the code above it writes."""
        for path in list(self.kept) if self._attributes & READERS else ():
            module = self._load(path)
            for index in module.set_up.writes_files:
                each = module.statements[index]
                named = (module.writers.get(name, [index])[-1] for name in each.reads)
                nodes = [each.node, *(module.statements[at].node for at in named)]
                parts = (part for node in nodes for part in walk(node))
                if index not in self.kept[path] and self._file_names & _file_names(parts):
                    self._keep(path, index, "")

    def _resolve(self, path: str, name: str, before: int | None) -> None:
        module = self._load(path)
        self._open(path)
        if before is None and name in module.supplied:
            return
        writers = module.writers.get(name, [])
        end = len(writers) if before is None else bisect_left(writers, before)
        for position in reversed(range(end)):
            each = module.statements[index := writers[position]]
            # The file is closed once the experiments are over, and the method still needs it.
            if before is None and name not in each.binds and "close" in each.calls:
                continue
            if name in self.kept[path].get(index, ()):
                break
            self._keep(path, index, name)
            if isinstance(each.node, _PLAIN) and name in each.binds:
                break
        if not end:
            self._resolve_elsewhere(path, name)
            if writers and path.endswith(".ipynb") and not hasattr(builtins, name):
                self._pending.append((path, name, None))

    def _resolve_elsewhere(self, path: str, name: str) -> None:
        module = self._load(path)
        for index in module.writers.get("*", [])[-_MAX_STARS:]:
            imports = module.statements[index].imports
            written = written_module(next(n for n in imports if n.names[0].name == "*"))
            own = self._layout.find(path, written, ["*"]) is not None
            # Only these may replace a built-in name, and no library gives the task's function.
            replaces = own or written in ("numpy", "math", "pylab")
            if own or (name not in self._targets and (replaces or not hasattr(builtins, name))):
                self._keep(path, index, name)
        self._pending += [(runner, name, None) for runner in self._runners[path]]

    def _keep(self, path: str, index: int, name: str) -> None:
        each = self._load(path).statements[index]
        if index not in self.kept[path]:
            self._pending += [(path, read, index) for read in each.reads]
            self._pending += [(path, read, None) for read in self._reads_later(path, each)]
            self._file_names |= _file_names(parts := walk(each.node))
            for node in parts:
                match node:
                    case ast.Attribute(_, word) | ast.Constant(str(word)) if word.isidentifier():
                        self._attributes.add(word)
                    case ast.Call() if called_name(node) in _BY_NAME + _BY_PATH:
                        self._import_by_call(path, node)
            self._attributes |= each.calls & READERS
        self.kept[path].setdefault(index, set()).add(name)
        for node in each.imports:
            for alias in node.names:
                if node is not each.node or bound_name(alias) in (name, "*"):
                    self._import(path, node, alias.name, name)

    def _reads_later(self, path: str, each: Statement) -> set[str]:
        """A method that nothing names is no reason to run an experiment that it reads."""
        module = self._load(path)
        if not isinstance(each.node, ast.ClassDef) or "getattr" in each.reads_later:
            return each.reads_later
        reads = set()
        for node in each.node.body:
            later = describe(node, False).reads_later & each.reads_later
            if isinstance(node, ast.FunctionDef) and not node.name.startswith("__"):
                costly = {n for n in later if set(module.writers.get(n, ())) - module.set_up.calm}
                self._unused_methods[node.name].append((path, costly))
                later -= costly
            reads |= later
        return reads

    def _import(self, path: str, node: ast.Import | ast.ImportFrom, item: str, name: str) -> None:
        if isinstance(node, ast.Import):
            self._reach(path, item, self._layout.find(path, item), whole=True)
            return
        written, items = written_module(node), [alias.name for alias in node.names]
        if not (target := self._layout.find(path, written, items)):
            return
        self._reach(path, written, target, whole=False)
        wanted = name if item == "*" else item
        if module := self._layout.inside(target, wanted):
            self._reach(path, "", module, whole=True)
        for file in target.files[-1:]:
            self._pending.append((file, wanted, None))
            if path_in(written) is not None and path not in self._runners[file]:
                self._runners[file].add(path)
                self._pending += [(path, asked, None) for asked in self.names_asked(file)]

    def _import_by_call(self, path: str, call: ast.Call) -> None:
        for node in ast.walk(call):
            if isinstance(node, ast.Constant) and isinstance(text := node.value, str):
                if called_name(call) in _BY_NAME and text.strip("."):
                    self._reach(path, "", self._layout.find(path, text), whole=True)
                elif text.endswith((".py", ".ipynb")):
                    self._reach(path, "", self._layout.by_path(path, text), whole=True)

    def _reach(self, path: str, written: str, target: Target | None, whole: bool) -> None:
        if target is None:
            return
        if written:
            self.imports[path][written] = target.module
        for file in target.files:
            self._open(file)
        self._whole.update(target.files if whole else ())


def _file_names(parts: Iterable[ast.AST]) -> set[str]:
    values = (part.value for part in parts if isinstance(part, ast.Constant))
    return {each for each in values if isinstance(each, str) and _FILE_NAME.fullmatch(each)}
