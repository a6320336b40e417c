"""Rewrites a program so that a statement which only shows a stand-in can be skipped.

Each statement gets a `try`, which costs nothing until it is used. Skipping one makes a stand-in
of every name that it would have set, so nothing later can rely on it unnoticed.
"""

import ast
import builtins

from ..snippets import snippet
from . import skipping
from .effects import Effects, Function, Reader, parameters, shared_names

_UNGUARDED = (
    *(ast.Pass, ast.Break, ast.Continue, ast.Global, ast.Nonlocal),
    *(ast.Import, ast.ImportFrom, ast.FunctionDef, ast.AsyncFunctionDef),
)
_GUARD = """
try: pass
except:
    if (__unseen__ := __absorb__({changed!r}, {last})) is None: raise
    {then}
"""


def install() -> None:
    vars(builtins).update(
        __absorb__=skipping.absorb, __convert__=skipping.convert, __printable__=skipping.printable
    )


def guarded(statement: ast.stmt, reader: Reader) -> ast.stmt:
    """A top-level statement. It is changed in place."""
    return _Conversions().visit(_Guards(reader).statement(statement, None))


class _Guards:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader

    def statement(self, node: ast.stmt, own: set[str] | None) -> ast.stmt:
        """`own` are the variables of the function around it, if there is one."""
        if isinstance(node, Function):
            self._function(node)
        if isinstance(node, _UNGUARDED) or _is_text(node):
            return node
        effects = self._reader.effects([node])
        simple = not hasattr(node, "body") and not isinstance(node, ast.Match)
        self._inside(node, own)
        # A simple statement loses at most the calls that would have gone into its own result.
        if effects.decides or (not simple and (effects.asks or effects.returns)):
            return _guard([node], None, "pass")
        lost = effects.binds | ({c[0] for c in effects.changes if len(c) == 1} & (own or set()))
        then = " = ".join([*sorted(lost), "__unseen__"])
        return _guard([node], effects, then + "; return __unseen__" * effects.returns)

    def _inside(self, node: ast.AST, own: set[str] | None) -> None:
        if isinstance(node, ast.ClassDef):
            for each in node.body:
                if isinstance(each, Function):
                    self._function(each)
            return
        for name in ("body", "orelse", "finalbody"):
            if block := getattr(node, name, None):
                setattr(node, name, [self.statement(each, own) for each in block])
        for part in (*getattr(node, "handlers", ()), *getattr(node, "cases", ())):
            self._inside(part, own)

    def _function(self, node: Function) -> None:
        effects, shared = self._reader.effects(node.body), shared_names(node)
        own = effects.binds - shared
        self._inside(node, own | parameters(node))
        skippable = not (effects.decides or effects.asks or effects.binds & shared)
        effects.changes = {c for c in effects.changes if c[0] not in own - parameters(node)}
        start = int(_is_text(node.body[0]))
        if body := node.body[start:]:
            then = "return __unseen__" if skippable else "pass"
            node.body[start:] = [_guard(body, effects if skippable else None, then, last=True)]


def _guard(
    body: list[ast.stmt], effects: Effects | None, then: str, last: bool = False
) -> ast.stmt:
    changed = tuple(sorted(effects.changes)) if effects else None
    (guard,) = snippet(_GUARD.format(changed=changed, last=last, then=then), body[0])
    assert isinstance(guard, ast.Try)
    guard.body = body
    return guard


def _is_text(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


class _Conversions(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.Call:
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Name("print")):
                node.args = [
                    each if isinstance(each, ast.Starred) else _call("__printable__", each)
                    for each in node.args
                ]
            case ast.Call(_, [] | [ast.Starred(), *_]):
                pass
            case ast.Call(ast.Name(name)) if name in skipping.CONVERSIONS:
                return _call("__convert__", node.func, *node.args, like=node)
            case ast.Call(ast.Name(name) | ast.Attribute(_, name)) if name in skipping.ARRAYS:
                return _call("__convert__", node.func, *node.args, like=node)
        return node


def _call(name: str, *arguments: ast.expr, like: ast.Call | None = None) -> ast.Call:
    place = like or arguments[0]
    function = ast.copy_location(ast.Name(name, ast.Load()), place)
    return ast.copy_location(ast.Call(function, [*arguments], like.keywords if like else []), place)
