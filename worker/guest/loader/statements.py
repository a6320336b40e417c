"""Rewrites import statements: own files are named exactly, and a failure waits for a use."""

import ast
import posixpath
from collections.abc import Collection, Mapping, Sequence

from ..forbidden import is_forbidden
from ..hints import own_module, path_in
from ..snippets import snippet

Import = ast.Import | ast.ImportFrom


class ImportRewriter:
    def __init__(
        self,
        path: str,
        own: Mapping[str, str],
        optional: Mapping[str, Sequence[str]],
        forbidden: Collection[str],
    ) -> None:
        self._path, self._own, self._optional, self._forbidden = path, own, optional, forbidden

    def top_level(self, node: ast.stmt) -> list[ast.stmt]:
        if isinstance(node, Import):
            return self._rewritten(node, str(node.lineno) in self._optional, tried=False)
        self._inside(node, tried=False, in_function=False)
        return [node]

    def _inside(self, parent: ast.AST, tried: bool, in_function: bool) -> None:
        is_function = isinstance(parent, ast.FunctionDef | ast.AsyncFunctionDef)
        in_function |= is_function
        for name in ("body", "orelse", "finalbody", "handlers", "cases"):
            block = getattr(parent, name, [])
            here = (tried and not is_function) or (isinstance(parent, ast.Try) and name == "body")
            changed: list[ast.AST] = []
            for node in block:
                if isinstance(node, Import):
                    # A function that ends with an import is there to find out whether it works.
                    probe = is_function and node is block[-1]
                    # A function that runs is where a forbidden solver is wanted.
                    wanted = in_function and self._is_forbidden(node)
                    changed += self._rewritten(node, not (probe or wanted), here)
                else:
                    self._inside(node, here, in_function)
                    changed.append(node)
            block[:] = changed

    def _is_forbidden(self, node: Import) -> bool:
        prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
        return any(is_forbidden(prefix + alias.name, self._forbidden) for alias in node.names)

    def _rewritten(self, node: Import, lenient: bool, tried: bool) -> list[ast.stmt]:
        """`tried`: the program catches a failure itself."""
        written = "." * node.level + (node.module or "") if isinstance(node, ast.ImportFrom) else ""
        if written == "__future__":
            return [node]
        texts = []
        for alias in node.names:
            if alias.name == "*":
                texts.append(self._star(written, node.lineno, lenient, tried))
                continue
            bound = alias.asname or alias.name.partition(".")[0]
            statement, module = self._from(written, alias) if written else self._plain(alias)
            fallback = f"{bound} = __failed__()"
            is_part = "." in alias.name and not alias.asname and alias.name not in self._own
            if lenient and is_forbidden(module, self._forbidden):
                whole = is_part and not is_forbidden(bound, self._forbidden)
                statement = f"import {bound}" if whole else f"{bound} = __forbidden__({module!r})"
            elif is_part:
                fallback = f"try: import {bound}\n except Exception: {fallback}"
            texts.append(_tried(statement, fallback) if lenient and not tried else statement)
        return snippet("\n".join(texts), node)

    def _plain(self, alias: ast.alias) -> tuple[str, str]:
        if not (module := self._own.get(alias.name)):
            return f"import {ast.unparse(alias)}", alias.name
        if alias.asname:
            return f"import {module} as {alias.asname}", module
        top = alias.name.partition(".")[0]
        return f"__import__({module!r}); import {module.partition('.')[0]} as {top}", module

    def _from(self, written: str, alias: ast.alias) -> tuple[str, str]:
        module = self._module(written)
        named = module if is_forbidden(module, self._forbidden) else f"{module}.{alias.name}"
        return f"from {module} import {ast.unparse(alias)}", named

    def _star(self, written: str, line: int, lenient: bool, tried: bool) -> str:
        module, names = self._module(written), tuple(self._optional.get(str(line), ()))
        if written.startswith("__run_") and written in self._own:
            statement = f"__run__({path_in(module)!r}, globals())"
        elif lenient and is_forbidden(module, self._forbidden):
            return f"__fill__({names!r}, '', __forbidden__({module!r}))"
        elif lenient and any(each.startswith(f"{module}.") for each in self._forbidden):
            # The star would reach the forbidden part, and load every other.
            allowed = (each for each in names if f"{module}.{each}" not in self._forbidden)
            texts = [_tried(f"from {module} import {each}", "pass") for each in allowed]
            texts += [
                f"__fill__({[name]!r}, '', __forbidden__('{module}.{name}'))"
                for name in names
                if f"{module}.{name}" in self._forbidden
            ]
            return "\n".join(texts) or "pass"
        else:
            statement = f"from {module} import *; __fill__({names!r}, {module!r})"
        if not lenient or tried:
            return statement
        return _tried(statement, f"__fill__({names!r}, '', __failed__())")

    def _module(self, written: str) -> str:
        rest = written.lstrip(".")
        if written in self._own or rest == written:
            return self._own.get(written, written)
        folder = self._path
        for _ in range(len(written) - len(rest)):
            folder = posixpath.dirname(folder)
        return ".".join(filter(None, (own_module(f"{folder}/"), rest)))


def _tried(statement: str, fallback: str) -> str:
    return f"try: {statement}\nexcept Exception:\n {fallback}"
