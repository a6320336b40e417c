"""Chooses the file that defines the function, and cuts the submission down to it."""

import ast
import re
from bisect import bisect
from collections.abc import Callable, Collection, Mapping, Sequence

from worker.guest.hints import Hints
from worker.intake.selection.module import Module, first_line, is_inert
from worker.intake.selection.slicing import Slice

Parser = Callable[[str], tuple[ast.Module, str]]
CellSpan = tuple[int, int, int | None]
"""A cell's first line, last line and execution count."""
_JUPYTER_RECURSION_LIMIT = 3000


class BrokenSource(Exception):
    def __init__(self, path: str, error: SyntaxError) -> None:
        self.path, self.error = path, error


class Selection:
    def __init__(
        self,
        files: Mapping[str, str],
        cells: Mapping[str, Sequence[CellSpan]],
        names: Sequence[str],
        parse: Parser,
        forbidden: Collection[str] = (),
        arity: int = 0,
    ) -> None:
        """`arity` is how many parameters the first of the functions has."""
        self._forbidden, self._arity, self._methods = forbidden, arity, set(names)
        self._files, self._cells, self._names, self._parse = files, cells, names, parse
        self._modules: dict[str, Module] = {}
        self._broken: list[tuple[str, int, str, SyntaxError]] = []
        self._slice = Slice(files, self.module)

    def candidates(self) -> list[str]:
        return list(self._files) if len(self._files) == 1 else self.definers()

    def definers(self) -> list[str]:
        """Best first: defines most functions, as asked, is named after one, is least deep."""
        ranked = []
        for path, text in self._files.items():
            defined = sum(_defines(text, name) for name in self._names)
            aliased = any(re.search(rf"\bas {name}\b", text) for name in self._names)
            if defined or aliased:
                named = path.rpartition("/")[2].rpartition(".")[0] in self._names
                header = re.search(rf"^def {self._names[0]}\(([^:]*+.*)", text, re.MULTILINE)
                fits = header is not None and header[1].count(",") >= self._arity - 1
                ranked.append((-defined, not fits, not named, path.count("/"), path))
        return [each[-1] for each in sorted(ranked)]

    def cut(self, entry: str) -> dict[str, str]:
        self._slice.follow(entry, self._names)
        for path, line, text, error in self._broken:
            module = self._modules[path]
            for name in self._slice.names_asked(path):
                lines = [module.statements[i].node.lineno for i in module.writers.get(name, [])]
                if line > max(lines, default=0) and _defines(text, name, indent=""):
                    raise BrokenSource(path, error)
        return {path: self.module(path).render(kept) for path, kept in self._slice.kept.items()}

    def hints(self, entry: str) -> Hints:
        limits = [self.module(path).recursion_limit for path in self._slice.kept]
        limits += [_JUPYTER_RECURSION_LIMIT] * (entry in self._cells)
        optional = self._slice.optional(entry, self._names)
        return Hints(dict(self._slice.imports), optional, recursion_limit=max(limits))

    def definition(self, path: str, name: str) -> ast.FunctionDef | None:
        """The plain `def` that sets the name last, if one does."""
        module = self.module(path)
        nodes = (module.statements[index].node for index in module.writers.get(name, [])[-1:])
        return next((node for node in nodes if isinstance(node, ast.FunctionDef)), None)

    def provides(self, name: str) -> bool:
        """After `cut`: whether one of the program's own statements may bind the name."""
        return any(name in self.module(path).writers for path in self._slice.kept)

    def files_used(self) -> set[str]:
        return set(self._slice.kept)

    def dropped(self) -> list[tuple[str, int, int]]:
        """The file, first line and last line of each run of statements that was left out."""
        runs = [(path, line, line + text.count("\n")) for path, line, text, _ in self._broken]
        for path, kept in self._slice.kept.items():
            joined = False
            starts = [first for first, _, _ in self._cells.get(path, ())]
            for index, each in enumerate(self.module(path).statements):
                if gone := index not in kept and not is_inert(each.node):
                    first = first_line(each.node)
                    # A run ends with its cell, because lines are counted within a cell.
                    if joined and bisect(starts, runs[-1][1]) == bisect(starts, first):
                        first = runs.pop()[1]
                    runs.append((path, first, each.node.end_lineno or first))
                joined = gone
        return sorted(runs)

    def module(self, path: str) -> Module:
        if path not in self._modules:
            try:
                module = Module(*self._parse(self._readable(path)), self._methods, self._forbidden)
            except SyntaxError as error:
                raise BrokenSource(path, error) from None
            self._methods |= module.methods
            _prefer_last_run(module, self._cells.get(path, ()))
            self._modules[path] = module
        return self._modules[path]

    def _readable(self, path: str) -> str:
        lines = self._files[path].split("\n")
        for first, last, _ in self._cells.get(path, ()):
            text = "\n".join(lines[first - 1 : last])
            try:
                self._parse(text)
            except SyntaxError as error:
                error.lineno = (error.lineno or 1) + first - 1
                self._broken.append((path, first, text, error))
                lines[first - 1 : last] = [""] * (text.count("\n") + 1)
        return "\n".join(lines)


def _defines(text: str, name: str, indent: str = r"[^\S\n]*") -> bool:
    pattern = rf"^{indent}(?:(?:def|class)\s+{name}\b|{name} *=(?!=))"
    return re.search(pattern, text, re.MULTILINE) is not None


def _prefer_last_run(module: Module, cells: Sequence[CellSpan]) -> None:
    """Of a function's definitions, the one run last wins if all were run, else the lowest."""
    counts = {line: count or 0 for first, last, count in cells for line in range(first, last + 1)}
    for name, writers in module.writers.items():
        nodes = [module.statements[index].node for index in writers]
        if all(isinstance(node, ast.FunctionDef) and counts.get(node.lineno) for node in nodes):
            latest = max(zip((counts[node.lineno] for node in nodes), writers, strict=True))[1]
            module.writers[name] = [index for index in writers if index <= latest]
