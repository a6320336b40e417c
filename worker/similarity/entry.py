"""Where to start reading an upload that lacks the function which the task asks for."""

import ast
from collections.abc import Mapping

from reference.task import Signature


def likeliest_entry(
    trees: Mapping[str, ast.Module], wanted: Signature
) -> tuple[str, list[Signature]]:
    """The functions that no other calls, in the longest file, whose trial runs are taken out."""
    entry = max(trees, key=lambda path: len(trees[path].body), default="")
    body = trees[entry].body if entry else []
    body[:] = [node for node in body if not isinstance(node, ast.Expr | ast.If | ast.For)]
    functions = [node for node in body if isinstance(node, ast.FunctionDef)]
    called = {
        node.id
        for function in functions
        for node in ast.walk(function)
        if isinstance(node, ast.Name) and node.id != function.name
    }
    found = []
    for function in functions:
        count = len(function.args.args) - len(function.args.defaults)
        names = (*wanted.parameters, *map(str, range(count)))[: max(count, len(wanted.parameters))]
        if function.name not in called:
            found.append(Signature(function.name, names, ""))
    return entry, found
