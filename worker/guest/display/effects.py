"""Reads what a piece of a program could do, to tell whether it may be skipped."""

import ast
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from .modules import LIBRARIES
from .skipping import Chain

Function = ast.FunctionDef | ast.AsyncFunctionDef
_MUTATORS = frozenset(
    {"append", "extend", "insert", "add", "update", "pop", "popitem", "remove", "discard", "clear"}
    | {"sort", "reverse", "setdefault", "appendleft", "popleft", "fill", "put", "resize"}
)
IN_PLACE = frozenset(
    {"copyto", "fill_diagonal", "put", "place", "putmask", "at", "shuffle", "setattr", "next"}
    | {"heappush", "heappop", "heapify", "insort"}
)
"""Library functions that change their first argument."""
_OPAQUE = frozenset({"exec", "eval", "exit", "quit", "globals", "vars"})


@dataclass
class Effects:
    binds: set[str] = field(default_factory=set)
    changes: set[Chain] = field(default_factory=set)
    asks: bool = False
    """It may call one of the task's functions, and not only to show the value."""
    decides: bool = False
    """It jumps out of itself, or does what cannot be followed."""
    returns: bool = False


class Reader:
    """Goes by names alone, across all of a program's files."""

    def __init__(self, trees: Iterable[ast.Module]) -> None:
        self._functions: dict[str, list[Function]] = {}
        self._libraries: set[str] = set()
        self._variables: set[str] = set()
        self._fields: set[str] = set()
        self._renamed: dict[str, str] = {}
        self._calls: dict[str, Effects] = {}
        nodes = [node for tree in trees for node in ast.walk(tree)]
        for node in nodes:
            self._note(node)
        for node in nodes:
            match node:
                case ast.Assign([ast.Name(name)], value) if _root(value) in self._libraries:
                    self._variables.discard(name)

    def _note(self, node: ast.AST) -> None:
        match node:
            case ast.FunctionDef(name) | ast.AsyncFunctionDef(name):
                self._functions.setdefault(name, []).append(node)
            case ast.ClassDef(name, body=body):
                made = [n for n in body if isinstance(n, Function) and n.name.endswith("init__")]
                self._functions.setdefault(name, []).extend(made)
            case ast.Name(name, ast.Store()) | ast.arg(name):
                self._variables.add(name)
            case ast.Attribute(_, name, ast.Store()):
                self._fields.add(name)
            case ast.Import(aliases) | ast.ImportFrom(_, aliases):
                for alias in aliases:
                    top = (getattr(node, "module", None) or alias.name).partition(".")[0]
                    if top in LIBRARIES:
                        self._libraries.add(alias.asname or alias.name.partition(".")[0])
                    elif alias.asname:
                        self._renamed[alias.asname] = alias.name

    def effects(self, statements: Sequence[ast.stmt]) -> Effects:
        found = Effects()
        pending: list[tuple[ast.AST, bool, bool]] = [(each, False, False) for each in statements]
        while pending:
            node, in_loop, shown = pending.pop()
            match node:
                case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
                    found.binds.add(name)
                    continue
                case ast.Expr(ast.Call() as call):
                    alone = Effects()
                    self._call(call, alone, False)
                    shown = alone == Effects()
                case ast.Call():
                    self._call(node, found, shown)
                case ast.comprehension(_, source, conditions):
                    pending += [(each, in_loop, shown) for each in (source, *conditions)]
                    continue
                case _:
                    _note_effect(node, found, in_loop)
            looping = in_loop or isinstance(node, ast.For | ast.While)
            pending += [(each, looping, shown) for each in ast.iter_child_nodes(node)]
        return found

    def _call(self, call: ast.Call, found: Effects, shown: bool) -> None:
        if _root(call.func) in self._libraries:
            return
        targets = [each.value for each in call.keywords if each.arg == "out"]
        match call.func:
            case ast.Name(name):
                asks = name in self._variables
                name = self._renamed.get(name, name)
                found.decides |= name in _OPAQUE
            case ast.Attribute(owner, name):
                asks = name in self._fields
                targets += [owner] * (name in _MUTATORS)
            case _:
                asks, name = True, ""
        targets += call.args[:1] * (name in IN_PLACE)
        for target in targets:
            _note_change(target, found)
        # `map(f, points)` calls `f` as well.
        handed = [*call.args[: name in ("map", "filter")], *(k.value for k in call.keywords)]
        called = [self._of_calling(name)]
        called += [self._of_calling(each.id) for each in handed if isinstance(each, ast.Name)]
        found.asks |= not shown and (asks or name == "map" or any(each.asks for each in called))
        found.decides |= any(each.decides for each in called)

    def _of_calling(self, name: str) -> Effects:
        if name not in self._calls:
            total = self._calls[name] = Effects()
            for function in self._functions.get(name, ()):
                inner = self.effects(function.body)
                own = inner.binds - shared_names(function) - parameters(function)
                made = {"self"} if function.name.endswith("init__") else set()
                outside = {chain[0] for chain in inner.changes} - own - made - self._libraries
                total.asks |= inner.asks
                total.decides |= inner.decides or bool(
                    outside | inner.binds & shared_names(function)
                )
        return self._calls[name]


def _note_effect(node: ast.AST, found: Effects, in_loop: bool) -> None:
    match node:
        case ast.Name(name, ast.Store()) | ast.MatchAs(_, str(name)):
            found.binds.add(name)
        case ast.alias(name, alias) if name != "*":
            found.binds.add(alias or name.partition(".")[0])
        case ast.AugAssign(target):
            _note_change(target, found)
        case ast.Subscript(ctx=ast.Store() | ast.Del()) | ast.Attribute(ctx=ast.Store()):
            _note_change(node, found)
        case ast.Return():
            found.returns = True
        case ast.Break() | ast.Continue():
            found.decides |= not in_loop
        case ast.Raise() | ast.Yield() | ast.YieldFrom() | ast.Await():
            found.decides = True


def _note_change(target: ast.expr, found: Effects) -> None:
    attributes: list[str] = []
    while isinstance(target, ast.Attribute | ast.Subscript):
        attributes = [target.attr, *attributes] if isinstance(target, ast.Attribute) else []
        target = target.value
    if isinstance(target, ast.Name):
        found.changes.add((target.id, *attributes))
    else:
        found.decides = True


def _root(node: ast.expr) -> str:
    while isinstance(node, ast.Attribute | ast.Subscript | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node.id if isinstance(node, ast.Name) else ""


def parameters(function: Function) -> set[str]:
    return {node.arg for node in ast.walk(function.args) if isinstance(node, ast.arg)}


def shared_names(function: Function) -> set[str]:
    declared = (node for node in _own(function) if isinstance(node, ast.Global | ast.Nonlocal))
    return {name for node in declared for name in node.names}


def _own(parent: ast.AST) -> Iterator[ast.AST]:
    for node in ast.iter_child_nodes(parent):
        yield node
        if not isinstance(node, Function | ast.ClassDef | ast.expr):
            yield from _own(node)
