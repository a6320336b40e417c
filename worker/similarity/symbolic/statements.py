"""Follows statements along one way through a program."""

import ast
from collections.abc import Generator, Iterable, Sequence
from functools import partial
from itertools import chain, repeat
from typing import NamedTuple

from worker.similarity.symbolic.expressions import (
    bind,
    combined,
    compared,
    function_of,
    holds,
    value_of,
)
from worker.similarity.symbolic.trail import End, Raised
from worker.similarity.symbolic.values import Library, Record, Scope, Value, items

# A loop that meets no new test in this many turns never will.
MOST_TURNS = 8


class Exit(NamedTuple):
    by: type[ast.stmt]
    value: Value = None


Flow = Generator[Value, None, Exit | None]
"""Yields what the program's own `yield` does."""


def result_of(body: Sequence[ast.stmt], scope: Scope) -> Value:
    """What a body returns; or, if it comes to a `yield`, all that it yields."""
    flow = _block(body, scope)
    try:
        first = next(flow)
    except StopIteration as stop:
        return stop.value and stop.value.value
    return chain([first], flow)


def _block(body: Iterable[ast.stmt], scope: Scope) -> Flow:
    for node in body:
        scope.trail.step()
        left = None
        match node:
            case ast.Assign():  # The commonest, and a pattern with parts is slow.
                value = value_of(node.value, scope)
                for target in node.targets:
                    bind(target, value, scope)
            case ast.If(test, first, second):
                left = yield from _block(first if holds(test, scope) else second, scope)
            case ast.Return(source):
                left = Exit(ast.Return, source and value_of(source, scope))
                scope.trail.last_return = scope.at(node).site
            case ast.Expr(ast.Yield(source)):
                yield source and value_of(source, scope)
            case ast.Expr(ast.YieldFrom(source)):
                yield from items(value_of(source, scope), scope.trail)
            case ast.Expr(source):
                value_of(source, scope)
            case ast.AugAssign(target, operator, source):
                sides = value_of(target, scope), value_of(source, scope)
                bind(target, combined(type(operator).__name__, *sides, scope.at(node)), scope)
            case ast.AnnAssign(target, _, ast.expr() as source):
                bind(target, value_of(source, scope), scope)
            case ast.While() | ast.For():
                left = yield from _loop(node, scope)
            case ast.Break() | ast.Continue():
                left = Exit(type(node))
            case ast.With(_, inner):
                left = yield from _block(inner, scope)
            case ast.Try():
                left = yield from _attempt(node, scope)
            case ast.Match(subject, cases):
                value = value_of(subject, scope)
                for case in cases:
                    fits = _fits(case.pattern, value, scope)
                    if fits and (not case.guard or holds(case.guard, scope)):
                        left = yield from _block(case.body, scope)
                        break
            case ast.Assert(test):
                if not holds(test, scope):
                    raise End
            case ast.Raise(error):
                scope.at(node).note("raise", _last_name(error))
                raise Raised
            case _:
                _declare(node, scope)
        if left:
            return left
    return None


def _loop(node: ast.While | ast.For, scope: Scope) -> Flow:
    source = value_of(node.iter, scope) if isinstance(node, ast.For) else repeat(None)
    for turn, each in enumerate(items(source, scope.trail)):
        if isinstance(node, ast.For):
            bind(node.target, each, scope)
        else:
            scope.trail.in_while = isinstance(node.test, ast.Compare)
            goes_on, scope.trail.in_while = holds(node.test, scope), False
            if not goes_on:
                break
        left = yield from _block(node.body, scope)
        if turn == MOST_TURNS or (left and left.by is ast.Break):
            return None
        if left and left.by is ast.Return:
            return left
    return (yield from _block(node.orelse, scope))


def _attempt(node: ast.Try, scope: Scope) -> Flow:
    try:
        if node.handlers and scope.at(node).turn(f"try {node.lineno}"):
            raise Raised
        left = yield from _block(chain(node.body, node.orelse), scope)
    except Raised:
        if not node.handlers:
            raise
        left = yield from _block(node.handlers[0].body, scope)
    return (yield from _block(node.finalbody, scope)) or left


def _fits(pattern: ast.pattern, value: Value, scope: Scope) -> bool:
    scope.trail.step()
    match pattern:
        case ast.MatchValue(wanted):
            return compared("Eq", value, value_of(wanted, scope), scope.at(wanted))
        case ast.MatchSingleton(wanted):
            return value is wanted
        case ast.MatchOr(options):
            return any(_fits(each, value, scope) for each in options)
        case ast.MatchSequence(patterns):
            parts = list(items(value, scope.trail))
            pairs = zip(patterns, parts, strict=False)
            return len(parts) == len(patterns) and all(_fits(*each, scope) for each in pairs)
        case ast.MatchAs(inner, name):
            scope.names[name or ""] = value
            return not inner or _fits(inner, value, scope)
    return False


def _declare(node: ast.stmt, scope: Scope) -> None:
    match node:
        case ast.FunctionDef(name, parameters, body, decorators):
            kinds = tuple(map(_last_name, decorators))
            scope.names[name] = function_of(parameters, scope, partial(result_of, body), kinds)
            if {"cache", "lru_cache"} & {*kinds} and "self" not in (e.arg for e in parameters.args):
                scope.names[name] = Library("cached", (scope.names[name], {}))
        case ast.ClassDef(name, bases, _, body):
            scope.trail.step(len(body))
            inner = scope.inner(None)
            result_of(body, inner)
            declared = [_last_name(e.target) for e in body if isinstance(e, ast.AnnAssign)]
            for base in bases:
                if isinstance(parent := value_of(base, scope), Record):
                    inner.names = parent.fields | inner.names
            scope.names[name] = Record(inner.names, declared=declared)
        case ast.Import(aliases):
            for alias in aliases:
                scope.names[alias.asname or alias.name] = scope.load(alias.name)
        case ast.ImportFrom(module, aliases):
            source = scope.load(module or "")
            scope.trail.step(len(aliases))
            for alias in aliases:
                if not isinstance(source, Record):
                    scope.names[alias.asname or alias.name] = scope.load(alias.name)
                elif alias.name == "*":
                    scope.names |= source.fields
                else:
                    scope.names[alias.asname or alias.name] = source.member(alias.name)
        case ast.Global(names) | ast.Nonlocal(names):
            scope.trail.step(len(names))
            scope.outer = scope.outer.union(names)


def _last_name(node: ast.expr | None) -> str:
    node = node.func if isinstance(node, ast.Call) else node
    return getattr(node, "id", "") or getattr(node, "attr", "")
