"""A program as a flat list of what it assigns, tests and returns, whatever its loops and layout."""

import ast
from collections.abc import Iterator
from typing import NamedTuple

from worker.similarity.terms import VARIABLE, Reader, Term, negated, operation

# Two nodes in three, and they say nothing.
_LEAVES = (ast.Name, ast.Constant, ast.expr_context, ast.operator, ast.cmpop, ast.unaryop)


class Fact(NamedTuple):
    kind: str
    value: Term
    variable: str
    """The one that is assigned, if any."""
    scope: str
    lines: range


def names_bound(tree: ast.AST) -> set[str]:
    names, nodes = set(), [tree]
    for node in nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif isinstance(node, ast.arg):
            names.add(node.arg)
        elif not isinstance(node, _LEAVES):
            nodes += ast.iter_child_nodes(node)
            if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
                names.add(node.name)
    return names


def facts_of(node: ast.AST, read: Reader, scope: str = "") -> Iterator[Fact]:
    if isinstance(node, ast.FunctionDef):
        scope = node.name
    for kind, value, target, source in _said_by(node, read):
        lines = range(source.lineno, (source.end_lineno or source.lineno) + 1)
        if target is None or target.head == VARIABLE:
            yield Fact(kind, value, target.name if target else "", scope, lines)
        else:
            yield Fact(kind, Term("store", (target, value)), "", scope, lines)
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, _LEAVES):
            yield from facts_of(child, read, scope)


_Said = tuple[str, Term, Term | None, ast.expr | ast.stmt]


def _said_by(node: ast.AST, read: Reader) -> Iterator[_Said]:
    match node:
        case ast.Assign(targets, value):
            for target in targets:
                yield from _assigned(target, value, read)
        case ast.AnnAssign(target, _, ast.expr() as value) | ast.NamedExpr(target, value):
            yield from _assigned(target, value, read)
        case ast.AugAssign(target, operator, value):
            result = operation(type(operator).__name__, read.term(target), read.term(value))
            yield "set", result, read.term(target), node
        case ast.If(test) | ast.While(test) | ast.IfExp(test) if not isinstance(test, ast.Constant):
            # Swapped branches, and a break in place of the loop's condition, negate a test.
            for form in (term := read.term(test), negated(term)):
                yield "test", form, None, test
        case ast.For(target, values):
            yield "each", read.term(values), read.term(target), values
        case ast.Return(ast.expr() as value):
            yield "return", read.term(value), None, value
        case ast.Expr(ast.Call() as value) | ast.Raise(ast.expr() as value):
            yield "do", read.term(value), None, value
        case ast.arguments(args=names, defaults=defaults):
            for name, value in zip(names[::-1], defaults[::-1], strict=False):
                yield "set", read.term(value), Term(VARIABLE, name=name.arg), value


def _assigned(target: ast.expr, value: ast.expr, read: Reader) -> Iterator[_Said]:
    match target, value:
        case ast.Tuple(targets), ast.Tuple(values) if len(targets) == len(values):
            for pair in zip(targets, values, strict=True):
                yield from _assigned(*pair, read)
        case ast.Tuple(targets), _:
            for each in targets:
                yield "part", read.term(value), read.term(each), value
        case _:
            yield "set", read.term(value), read.term(target), value
