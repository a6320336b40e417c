"""Whether the grader's call fits the student's function."""

import ast
from collections.abc import Sequence

from reference.task import Signature
from reference.text import Text, say
from worker.intake.advice.parsing import parse_source
from worker.intake.locations import locate
from worker.intake.program import Program, Sources
from worker.intake.rejection import Rejection

Function = ast.FunctionDef | ast.AsyncFunctionDef


def written(signature: Signature) -> str:
    return f"{signature.name}({', '.join(signature.parameters)})"


def check_signatures(program: Program, signatures: Sequence[Signature]) -> None:
    """For a program already cut down, so that the last definition is the one that runs."""
    try:
        tree, _ = parse_source(program.files[program.entry])
    except SyntaxError:
        # Loading the program meets the same error, and reports it with its line.
        return
    sources = program.original or Sources(program.files)
    for signature in signatures:
        if node := _definition(tree, signature.name):
            check_signature(sources, program.entry, node, signature)


def check_signature(sources: Sources, file: str, node: Function, signature: Signature) -> None:
    """Raises `Rejection` unless the call can work. A decorator may change anything, so passes."""
    if not node.decorator_list and (problem := misfit(node, signature)):
        text = say(
            "The grader calls {call}, with the arguments in this order. {problem}",
            call=written(signature),
            problem=problem,
        )
        raise Rejection("wrong-signature", text, locate(sources, file, node.lineno))


def misfit(node: Function, signature: Signature) -> Text | None:
    wanted = signature.parameters
    return _kind(node) or _keywords(node.args, wanted) or _positions(node.args, wanted)


def _definition(tree: ast.Module, name: str) -> Function | None:
    """None where only running the code would tell."""
    for node in reversed(tree.body):
        match node:
            case ast.FunctionDef() | ast.AsyncFunctionDef():
                if node.name == name:
                    return node
            case ast.Assign([ast.Name(alias)], ast.Name(original)) if alias == name:
                name = original
            case _ if any(_may_bind(part, name) for part in ast.walk(node)):
                break
    return None


def _may_bind(node: ast.AST, name: str) -> bool:
    match node:
        case ast.Name(bound, ast.Store()) | ast.FunctionDef(bound) | ast.ClassDef(bound):
            return bound == name
        case ast.alias(imported, alias):
            return (alias or imported) in (name, "*")
    return False


def _kind(node: Function) -> Text | None:
    if isinstance(node, ast.AsyncFunctionDef):
        return say("Your function is async, so a call does not run it. Remove the word async.")
    pending: list[ast.AST] = list(node.body)
    while pending:
        part = pending.pop()
        if isinstance(part, ast.Yield | ast.YieldFrom):
            return say("Your function is a generator. Remove yield and return the answer.")
        if not isinstance(part, Function | ast.Lambda):
            pending += ast.iter_child_nodes(part)
    return None


def _keywords(arguments: ast.arguments, wanted: Sequence[str]) -> Text | None:
    short = len(arguments.posonlyargs + arguments.args) < len(wanted)
    names = [
        each.arg
        for each, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
        if default is None or (short and each.arg in wanted)
    ]
    if not names:
        return None
    return say(
        "It passes nothing by keyword, and these parameters are keyword-only: {names}. "
        "Put the task's parameters before the *, and give any others a default.",
        names=_listed(names),
    )


def _positions(arguments: ast.arguments, wanted: Sequence[str]) -> Text | None:
    names = [each.arg for each in arguments.posonlyargs + arguments.args]
    required = len(names) - len(arguments.defaults)
    if len(names) < len(wanted) and not arguments.vararg:
        return say(
            "Your function takes too few parameters: ({names}). Accept all of the task's, "
            "even one that you do not use.",
            names=_listed(names),
        )
    if required > len(wanted):
        return say(
            "Your function requires too many parameters: ({names}). Remove those that the task "
            "does not have, or put them last with default values.",
            names=_listed(names[:required]),
        )
    if _misordered(names, dict(zip(names[required:], arguments.defaults, strict=True)), wanted):
        return say(
            "Your function has them in another order: ({names}). Put the task's parameters "
            "first, in the task's order.",
            names=_listed(names),
        )
    return None


def _misordered(names: list[str], defaults: dict[str, ast.expr], wanted: Sequence[str]) -> bool:
    """A name at another place proves nothing: (x0, x1, x2) may stand for (x1, x2, x3)."""
    filled, spare = names[: len(wanted)], names[len(wanted) :]
    places = [wanted.index(name) for name in filled if name in wanted]
    # In (..., steps=100, eps=1e-6) the count gets eps; (..., tol=1e-6, eps=1e-15) is fine.
    displaced = any(
        meant in spare and isinstance(getattr(defaults.get(name), "value", None), int)
        for name, meant in zip(filled, wanted, strict=False)
    )
    return displaced or places != sorted(places)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names)[:200]
