"""What every run of a function is sure to use, and where a thin wrapper sends its arguments."""

import ast
from collections.abc import Iterator, Sequence

from worker.intake.selection.statements import called_name, root_name
from worker.intake.selection.trees import children, walk


def surely_used(function: ast.FunctionDef) -> set[str]:
    """Names that it calls or computes with, before any branch can turn it away."""
    used = set()
    for statement in _unconditional(function.body):
        pending = [statement]
        while pending:
            match node := pending.pop():
                case ast.IfExp(first) | ast.BoolOp(_, [first, *_]):
                    pending.append(first)
                case ast.Lambda() | ast.comprehension() | ast.GeneratorExp() | ast.ListComp():
                    pass
                case _:
                    if isinstance(node, ast.Call):
                        used.add(root_name(node.func))
                    elif isinstance(node, ast.BinOp):
                        used |= {root_name(node.left), root_name(node.right)}
                    pending += children(node)
    return used


def _unconditional(block: Sequence[ast.stmt]) -> Iterator[ast.AST]:
    for node in block:
        match node:
            case ast.If(header) | ast.While(header) | ast.For(_, header):
                yield header
                if isinstance(node, ast.While):
                    yield from _unconditional(node.body)
            case ast.Assign() | ast.AugAssign() | ast.Expr() | ast.Return():
                yield node
        jumps = (ast.Return, ast.Break, ast.Continue)
        if not isinstance(node, ast.FunctionDef) and _holds(node, jumps):
            return


def delegates(function: ast.FunctionDef) -> set[str]:
    """What a function with no loop hands its work to."""
    if _holds(function, (ast.For, ast.While)):
        return set()
    own = [each.arg for each in function.args.args]
    found = set()
    for call in (node for node in walk(function) if isinstance(node, ast.Call)):
        given = [*call.args, *(each.value for each in call.keywords)]
        passed = {each.id for each in given if isinstance(each, ast.Name) and each.id in own}
        if len(passed) > 1 or (passed and own[0] in passed):
            found.add(called_name(call))
    match function.body[-1]:
        case ast.Return(ast.Call() as call) | ast.Return(ast.Subscript(ast.Call() as call)):
            found |= {called_name(call)} if supplied(function) else set()
    return found


def supplied(function: ast.FunctionDef) -> set[str]:
    """The module's names that it starts by replacing, with `globals().update(f=f)`."""
    for node in function.body:
        match node:
            case ast.Expr(ast.Call(ast.Attribute(ast.Call(ast.Name("globals")), "update")) as call):
                return {each.arg for each in call.keywords if each.arg}
            case ast.Expr(ast.Constant()):
                continue
        break
    return set()


def _holds(node: ast.AST, kinds: tuple[type, ...]) -> bool:
    """The kinds are of statements, so no expression is looked into."""
    inner = (each for each in children(node) if not isinstance(each, ast.expr))
    return isinstance(node, kinds) or any(_holds(each, kinds) for each in inner)
