"""Follows names from the wanted functions through a submission's files."""

import ast
import builtins
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection
from posixpath import commonprefix

from worker.intake.selection.module import Module
from worker.intake.selection.statements import bound_name

_PLAIN = (ast.Assign, ast.FunctionDef, ast.ClassDef, ast.ImportFrom)
_DISPLAY = ("matplotlib", "seaborn", "IPython")


class Slice:
    def __init__(self, paths: Collection[str], load: Callable[[str], Module]) -> None:
        self.kept: dict[str, dict[int, set[str]]] = defaultdict(dict)
        self._load = load
        self._pending: list[tuple[str, str, int | None]] = []
        self._asked: set[tuple[str, str, int | None]] = set()
        self._attributes: set[str] = set()
        self._whole: set[str] = set()
        self._by_name: dict[str, list[str]] = defaultdict(list)
        for path in sorted(each for each in paths if each.endswith(".py")):
            parts = path.removesuffix(".py").removesuffix("/__init__").split("/")
            for start in range(len(parts)):
                self._by_name[".".join(parts[start:])].append(path)

    def follow(self, path: str, names: Collection[str]) -> None:
        self._pending += [(path, name, None) for name in names]
        while self._pending:
            while self._pending:
                if (request := self._pending.pop()) not in self._asked:
                    self._asked.add(request)
                    self._resolve(*request)
            # Of a module imported whole, the names used as attributes in kept code are needed.
            for each in self._whole:
                used = self._attributes & self._load(each).writers.keys()
                self._pending += {(each, name, None) for name in used} - self._asked

    def names_asked(self, path: str) -> set[str]:
        return {name for each, name, _ in self._asked if each == path}

    def _is_standard(self, path: str, index: int) -> bool:
        """Whether a star import is one that may replace a built-in name."""
        source = getattr(self._load(path).statements[index].node, "module", None) or ""
        return source in ("numpy", "math", "pylab") or source in self._by_name

    def _resolve(self, path: str, name: str, before: int | None) -> None:
        module = self._load(path)
        self.kept.setdefault(path, {})
        writers = module.writers.get(name, [])
        if not writers:
            for index in module.writers.get("*", []):
                if not hasattr(builtins, name) or self._is_standard(path, index):
                    self._keep(path, index, name)
            return
        end = len(writers) if before is None else bisect_left(writers, before)
        for position in reversed(range(end)):
            each = module.statements[index := writers[position]]
            if name not in each.binds and _is_display(module, writers[0]):
                continue
            if name in self.kept[path].get(index, ()):
                break
            self._keep(path, index, name)
            if isinstance(each.node, _PLAIN) and name in each.binds:
                break

    def _keep(self, path: str, index: int, name: str) -> None:
        each = self._load(path).statements[index]
        if index not in self.kept[path]:
            self._pending += [(path, read, index) for read in each.reads]
            self._pending += [(path, read, None) for read in each.reads_later]
            self._attributes |= {
                n.attr for n in ast.walk(each.node) if isinstance(n, ast.Attribute)
            }
        self.kept[path].setdefault(index, set()).add(name)
        for node in each.imports:
            for alias in node.names:
                if node is not each.node or bound_name(alias) in (name, "*"):
                    self._import(path, node, alias.name, name)

    def _import(self, path: str, node: ast.Import | ast.ImportFrom, item: str, name: str) -> None:
        base = (node.module or "") if isinstance(node, ast.ImportFrom) else ""
        parts = f"{base}.{item}".strip(".").split(".")
        for length in range(1, len(parts) + 1):
            dotted = ".".join(parts[:length])
            if options := [each for each in self._by_name.get(dotted, []) if each != path]:
                found = max(options, key=lambda p: (commonprefix([p, path]).count("/"), -len(p)))
                self.kept.setdefault(found, {})
                if dotted == base:
                    self._pending.append((found, name if item == "*" else item, None))
                else:
                    self._whole.add(found)


def _is_display(module: Module, index: int) -> bool:
    node = module.statements[index].node
    return isinstance(node, ast.Import | ast.ImportFrom) and any(
        library in ast.unparse(node) for library in _DISPLAY
    )
