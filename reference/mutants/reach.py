"""The code that a solution's functions can run."""

import ast
from collections.abc import Collection, Iterator

_FOR_READERS = ("annotation", "returns", "decorator_list")


def working_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """Like `ast.walk` in source order, without annotations, docstrings, prints and complaints."""
    if _only_speaks(node):
        return
    yield node
    for child in working_children(node):
        yield from working_nodes(child)


def working_children(node: ast.AST) -> Iterator[ast.AST]:
    for field, value in ast.iter_fields(node):
        if field not in _FOR_READERS:
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST) and not _only_speaks(child):
                    yield child


def names_in(node: ast.AST, context: type[ast.expr_context]) -> set[str]:
    names = (each for each in working_nodes(node) if isinstance(each, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, context)}


def reachable(module: ast.Module, functions: Collection[str]) -> list[ast.stmt]:
    """The functions, methods and constants that `functions` name, directly or through others."""
    waiting = list(_definitions(module))
    wanted, reached = set(functions), []
    while found := [each for each, names in waiting if names & wanted]:
        waiting = [(each, names) for each, names in waiting if each not in found]
        reached += found
        for node in (node for each in found for node in working_nodes(each)):
            if isinstance(node, ast.Name):
                wanted.add(node.id)
            elif isinstance(node, ast.Attribute):
                wanted.add(f".{node.attr}")
    return sorted(reached, key=lambda each: each.lineno)


def _definitions(module: ast.Module) -> Iterator[tuple[ast.stmt, set[str]]]:
    """Each with the names that lead to it; a member's starts with a dot."""
    for statement in module.body:
        if not isinstance(statement, ast.ClassDef):
            yield statement, _defined(statement)
            continue
        for member in statement.body:
            names = _defined(member)
            implicit = any(name.startswith("__") for name in names)
            yield member, {statement.name} if implicit else {f".{name}" for name in names}


def _defined(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef):
        return {statement.name}
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        return names_in(statement, ast.Store)
    return set()


def _only_speaks(node: ast.AST) -> bool:
    match node:
        case ast.Expr(ast.Constant() | ast.Call(ast.Name("print"))):
            return True
        case ast.Raise() | ast.Assert() | ast.JoinedStr():
            return True
    return False
