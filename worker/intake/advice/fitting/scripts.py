"""A method that is written at the top level of a file, read as the function it could become."""

import ast
import re
from collections.abc import Iterator

from worker.intake.advice.fitting.lab import Lab, Routine, as_function, defined_by
from worker.intake.advice.fitting.meanings import COORDINATE, meaning
from worker.intake.selection.statements import describe

_NAME = "my_method"
_MAX_SCRIPTS = 10
_MAX_SET_UP = 60
_GIVEN = ("a", "b", "x0", "eps", "gap", "step")


def scripts(lab: Lab) -> Iterator[Routine]:
    found = [
        (file, index)
        for file, statements in lab.top.items()
        for index, node in enumerate(statements)
        if _is_method(lab, file, node)
    ]
    return (_script(lab, file, index) for file, index in found[:_MAX_SCRIPTS])


def following(lab: Lab, script: Routine) -> list[ast.stmt]:
    statements = lab.top[script.file]
    start = statements.index(script.node.body[-1]) + 1
    return [each for each in statements[start : start + 5] if isinstance(each, ast.Expr)]


def _is_method(lab: Lab, file: str, node: ast.stmt) -> bool:
    """A loop that carries values from step to step, and is no series of runs of a function."""
    if not isinstance(node, ast.While | ast.For):
        return False
    loop = describe(node, False)
    counters = describe(ast.Expr(node.target), False).binds if isinstance(node, ast.For) else set()
    carried = [
        n for n in loop.binds & loop.reads - counters if lab.bindings(file, n)[0] is not node
    ]
    helpers = filter(None, (lab.definition(file, name) for name in loop.calls))
    runs = isinstance(node, ast.For) and any(each.loops for each in helpers)
    return bool(carried) and not (
        runs and not any(isinstance(n, ast.Break) for n in ast.walk(node))
    )


def _script(lab: Lab, file: str, index: int) -> Routine:
    statements, cell = lab.top[file], lab.sources.cell_at(file, lab.top[file][index].lineno)
    loop = describe(statements[index], False)
    needed, start, end = set(loop.reads), index, index + 1
    coordinates: list[int] = []
    for at in reversed(range(max(0, index - _MAX_SET_UP), index)):
        each = describe(node := statements[at], False)
        if _is_method(lab, file, node) and isinstance(node, ast.While) and each.calls & loop.calls:
            break
        sets = (each.binds | each.changes | each.calls_on) & needed
        if sets and not (each.imports or defined_by(node) or isinstance(node, ast.ClassDef)):
            # What the task gives, and plain constants, may stay above the function.
            given = not each.reads & _variables(lab, file, each.reads)
            stays = given and all(meaning(n) in _GIVEN or n not in loop.binds for n in sets)
            start = start if stays and isinstance(node, ast.Assign) else at
            coordinates += [at] * (given and any(COORDINATE.fullmatch(name) for name in sets))
            needed = needed - (each.binds if isinstance(node, ast.Assign) else set()) | each.reads
    # The coordinates of the start go together: all above the function, or all inside.
    if any(at >= start for at in coordinates):
        start = min(start, *coordinates)
    while end < len(statements) and isinstance(statements[end], ast.Assign):
        if not describe(statements[end], False).reads & loop.binds:
            break
        if cell != lab.sources.cell_at(file, statements[end].lineno):
            break
        end += 1
    body = statements[start:end]
    arguments = ast.arguments(
        [], [ast.arg(n) for n in _inputs(lab, file, body)], None, [], [], None, []
    )
    return Routine(file, as_function(_NAME, arguments, body, body[-1]), is_script=True)


def _variables(lab: Lab, file: str, names: set[str]) -> set[str]:
    return {name for name in names if lab.bindings(file, name) and not lab.library(file, name)}


def _inputs(lab: Lab, file: str, body: list[ast.stmt]) -> list[str]:
    """Names set above the body that it changes, or that the task may give."""
    described = [describe(each, False) for each in body]
    bound = set().union(*(each.binds for each in described))
    own: set[str] = set()
    found = []
    for each in described:
        for name in sorted(_variables(lab, file, each.reads - own)):
            above = lab.bindings(file, name)[0].lineno < body[0].lineno
            given = meaning(name) in _GIVEN or re.fullmatch(r"[yz]_?(0|start)", name) is not None
            given = given and not lab.definition(file, name)
            if above and (name in bound or given):
                found.append(name)
        own |= each.binds
    return list(dict.fromkeys(found))
