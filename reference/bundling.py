"""Joins a solver and the modules of `reference` that it imports into one self-contained file."""

import ast
from pathlib import Path

_ROOT = Path(__file__).parent.parent


def bundle(path: Path) -> str:
    return _inline(path, seen=set())


def _inline(path: Path, seen: set[str]) -> str:
    source = path.read_text(encoding="utf-8")
    lines = source.splitlines(keepends=True)
    for node in ast.parse(source).body:
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("reference."):
            module = str(node.module)
            for index in range(node.lineno - 1, node.end_lineno or node.lineno):
                lines[index] = ""
            if module not in seen:
                seen.add(module)
                imported = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
                lines[node.lineno - 1] = _inline(imported, seen) + "\n"
    return "".join(lines)
