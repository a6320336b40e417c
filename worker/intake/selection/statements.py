"""What a top-level statement binds, changes and reads."""

import ast
from collections.abc import Sequence
from dataclasses import dataclass, field

from worker.guest.display.effects import IN_PLACE
from worker.intake.selection.trees import children

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_FILLERS = IN_PLACE - {"put", "place", "at"} | {"exec_module"}
_REPORTS = ("debug", "info", "warning", "error", "critical", "exception")


@dataclass(eq=False)
class Statement:
    node: ast.stmt
    guarded: bool = False
    experiment: bool = False
    """It runs the method, uses a result of it, or waits for a person."""
    binds: set[str] = field(default_factory=set)
    changes: set[str] = field(default_factory=set)
    calls_on: set[str] = field(default_factory=set)
    """Names whose methods it calls for their effect."""
    reads: set[str] = field(default_factory=set)
    reads_later: set[str] = field(default_factory=set)
    calls: set[str] = field(default_factory=set)
    sets_later: set[str] = field(default_factory=set)
    """Names of the module that it binds, as `global`, when it is called."""
    changes_later: set[str] = field(default_factory=set)
    passes: set[str] = field(default_factory=set)
    """Names that it hands to a call made for its effect."""
    fills_argument: bool = False
    imports: list[ast.Import | ast.ImportFrom] = field(default_factory=list)


def describe(node: ast.stmt, guarded: bool) -> Statement:
    found = Statement(node, guarded)
    pending: list[tuple[ast.AST, frozenset[str], bool]] = [(node, frozenset(), False)]
    while pending:
        part, local, later = pending.pop()
        if isinstance(part, _FUNCTIONS):
            outer = [*part.args.defaults, *filter(None, part.args.kw_defaults)]
            pending += [(n, local, later) for n in outer + getattr(part, "decorator_list", [])]
            body = part.body if isinstance(part.body, list) else [part.body]
            inner = local | local_names([part.args, *body])
            pending += [(n, inner, True) for n in body]
        else:
            if isinstance(part, _COMPREHENSIONS):
                pending.append((part.generators[0].iter, local, later))
                local |= local_names([each.target for each in part.generators])
            pending += [(n, local, later) for n in children(part)]
        _note(found, part, local, later)
    if isinstance(node, ast.ClassDef):
        found.binds = {node.name}
    return found


def bound_name(alias: ast.alias) -> str:
    return alias.asname or alias.name.partition(".")[0]


def written_module(node: ast.Import | ast.ImportFrom) -> str:
    if isinstance(node, ast.Import):
        return node.names[0].name
    return "." * node.level + (node.module or "")


def called_name(call: ast.Call) -> str:
    return getattr(call.func, "id", "") or getattr(call.func, "attr", "")


def _note(found: Statement, part: ast.AST, local: frozenset[str], later: bool) -> None:
    match part:
        case ast.Import() | ast.ImportFrom():
            found.imports.append(part)
            found.binds.update(() if later else map(bound_name, part.names))
        case ast.Name(name, ast.Load()) if name not in local:
            (found.reads_later if later else found.reads).add(name)
        case _ if later:
            _note_effect(found, part, local)
        case ast.Expr(ast.Call(_, [first, *_]) as call) if called_name(call) in _FILLERS:
            found.changes.add(root_name(first))
        case ast.Expr(ast.Call(ast.Name(), arguments)):
            found.passes.update(each.id for each in arguments if isinstance(each, ast.Name))
        case ast.Name(name, ast.Store()) if name not in local:
            found.binds.add(name)
        case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
            found.binds.add(name)
        case ast.AugAssign(ast.Name(name)):
            found.reads.add(name)
        case ast.Subscript(ctx=ast.Store()) | ast.Attribute(ctx=ast.Store()):
            found.changes.add(root_name(part))
        case ast.Expr(ast.Call(ast.Attribute() as method)):
            found.calls_on.update(() if method.attr in _REPORTS else [root_name(method)])
        case ast.Call(ast.Name(name) | ast.Attribute(_, name)):
            found.calls.add(name)


def _note_effect(found: Statement, part: ast.AST, local: frozenset[str]) -> None:
    match part:
        case ast.Name(name, ast.Store()) if name not in local:
            found.sets_later.add(name)
            return
        case ast.Subscript(ctx=ast.Store()) | ast.Attribute(ctx=ast.Store()):
            changed = root_name(part)
        case ast.Expr(ast.Call(ast.Attribute() as method)):
            changed = root_name(method)
        case _:
            return
    if changed not in local:
        found.changes_later.add(changed)
    elif isinstance(found.node, ast.FunctionDef):
        found.fills_argument |= any(each.arg == changed for each in found.node.args.args)


def root_name(node: ast.expr) -> str:
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


def local_names(nodes: Sequence[ast.AST]) -> set[str]:
    names, shared, pending = set(), set(), list(nodes)
    while pending:
        match node := pending.pop():
            case ast.Name(name, ast.Store()) | ast.arg(name):
                names.add(name)
            case ast.FunctionDef(name) | ast.ClassDef(name):
                names.add(name)
            case ast.Global(declared):
                shared.update(declared)
            case _ if not isinstance(node, _FUNCTIONS + _COMPREHENSIONS):
                pending += children(node)
    return names - shared
