"""Which variables are sure to hold a value at each statement, so that a slip still runs."""

import ast
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, replace

from reference.mutants.likeness import Likeness
from reference.mutants.reach import names_in, working_children, working_nodes


@dataclass(frozen=True)
class Scope:
    likeness: Likeness
    function: str = ""
    own: frozenset[str] = frozenset()
    """The function's variables, as against those of a function around it."""
    bound: frozenset[str] = frozenset()

    def binding(self, names: Iterable[str]) -> "Scope":
        return replace(self, bound=self.bound.union(names))


Site = tuple[ast.AST, ast.AST, Scope]
"""A node, its parent and its scope."""


def sites(definition: ast.stmt) -> Iterator[Site]:
    yield from _statement(definition, definition, Scope(Likeness(definition)))


def _statement(node: ast.stmt, parent: ast.AST, scope: Scope) -> Generator[Site, None, Scope]:
    """Returns the scope after the statement."""
    yield node, parent, scope
    for child in working_children(node):
        if not isinstance(child, ast.stmt | ast.ExceptHandler):
            yield from _expression(child, node, scope)
    match node:
        case ast.FunctionDef():
            yield from _block(node.body, node, _inside(node, scope))
        case ast.If():
            then = yield from _block(node.body, node, scope)
            otherwise = yield from _block(node.orelse, node, scope)
            return scope.binding(then.bound & otherwise.bound)
        case ast.For():
            yield from _block(node.body, node, scope.binding(names_in(node.target, ast.Store)))
            yield from _block(node.orelse, node, scope)
        case ast.While():
            tested = scope.binding(names_in(node.test, ast.Store))
            yield from _block(node.body, node, tested)
            yield from _block(node.orelse, node, scope)
        case ast.With():
            return (yield from _block(node.body, node, scope))
        case ast.Try():
            handlers = (handler.body for handler in node.handlers)
            for block in (node.body, *handlers, node.orelse, node.finalbody):
                yield from _block(block, node, scope)
        case ast.Nonlocal(names):
            return scope.binding(names)
        case ast.Assign(targets):
            return scope.binding(name for each in targets for name in names_in(each, ast.Store))
        case ast.AnnAssign(target, value=ast.expr()):
            return scope.binding(names_in(target, ast.Store))
    return scope


def _block(block: list[ast.stmt], parent: ast.AST, scope: Scope) -> Generator[Site, None, Scope]:
    for statement in working_children(ast.Module(block, [])):
        assert isinstance(statement, ast.stmt)
        scope = yield from _statement(statement, parent, scope)
    return scope


def _expression(node: ast.AST, parent: ast.AST, scope: Scope) -> Iterator[Site]:
    yield node, parent, scope
    for child in working_children(node):
        yield from _expression(child, node, scope)


def _inside(function: ast.FunctionDef, outer: Scope) -> Scope:
    parameters = {each.arg for each in working_nodes(function.args) if isinstance(each, ast.arg)}
    own = frozenset(parameters | names_in(function, ast.Store))
    return Scope(outer.likeness, function.name, own, (outer.bound - own) | parameters)
