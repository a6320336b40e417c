"""Compiles a program's files, each top-level statement by itself."""

import __future__

import ast
import contextlib
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from types import CodeType
from typing import NamedTuple

from ..display import LIBRARIES
from ..display.effects import Reader
from ..display.guards import guarded
from ..hints import Hints
from .statements import Import, ImportRewriter

# Beyond this, compiling could take long, and that time is the program's to spend.
_MAX_PRECOMPILED = 100_000
_SHOWS = re.compile(rf"\b(?:{'|'.join(sorted(LIBRARIES))}|display|get_ipython)\b")


class Step(NamedTuple):
    code: CodeType
    optional: Sequence[str] | None
    """The names that a failure spoils, or None if it ends the load."""


class Compiler:
    def __init__(self, files: Mapping[str, str], hints: Hints, forbidden: Sequence[str]) -> None:
        self._files = {path: text.removeprefix("\ufeff") for path, text in files.items()}
        self._hints, self._forbidden = hints, forbidden
        self._compiled: dict[str, list[Step]] = {}

    def precompile(self) -> None:
        """Compile once what each forked case would compile again. None of the code runs."""
        if sum(map(len, self._files.values())) > _MAX_PRECOMPILED:
            return
        for path in self._files:
            # An error or a warning is left for the case to meet, so that the student sees it.
            with (
                contextlib.suppress(Exception),
                warnings.catch_warnings(record=True, action="always") as warned,
            ):
                steps = self.steps(path)
                if not warned:
                    self._compiled[path] = steps

    def steps(self, path: str) -> list[Step]:
        if path in self._compiled:
            return self._compiled[path]
        if self._reader:
            # Guards double the depth of blocks, which Python limits.
            with contextlib.suppress(SyntaxError, RecursionError):
                return list(self._steps(path, self._reader))
        return list(self._steps(path, None))

    @cached_property
    def _reader(self) -> Reader | None:
        """None for a program that uses no stand-in."""
        if any(map(_SHOWS.search, self._files.values())):
            with contextlib.suppress(SyntaxError), warnings.catch_warnings(action="ignore"):
                return Reader(map(ast.parse, self._files.values()))
        return None

    def _steps(self, path: str, reader: Reader | None) -> Iterator[Step]:
        optional = self._hints.optional.get(path, {})
        imports = ImportRewriter(path, self._hints.imports.get(path, {}), optional, self._forbidden)
        for node in _statements(ast.parse(self._files.get(path, ""), path).body):
            names = None if isinstance(node, Import) else optional.get(str(node.lineno))
            body = [guarded(each, reader) if reader else each for each in imports.top_level(node)]
            # Annotations are not evaluated: an import that only they use has been left out.
            flags = __future__.annotations.compiler_flag
            yield Step(compile(ast.Module(body, []), path, "exec", flags, True), names)


def _statements(body: list[ast.stmt]) -> Iterator[ast.stmt]:
    for node in body:
        match node:
            # What selection leaves of a main guard, and of a statement that is left out.
            case ast.If(ast.Constant(1), inner, []):
                yield from _statements(inner)
            case ast.Expr(ast.Tuple([])):
                pass
            case _:
                yield node
