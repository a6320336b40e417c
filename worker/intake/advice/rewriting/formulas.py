"""Formulas and numbers that are written into a method, where the task gives its own."""

import ast
import re
from collections.abc import Iterator
from typing import NamedTuple

from worker.intake.advice.fitting.lab import Routine, key, own_parts
from worker.intake.advice.fitting.meanings import COORDINATE, function_meaning, spelt
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.fitting.shapes import number
from worker.intake.advice.fitting.usage import scaling, stopping_tests
from worker.intake.selection.statements import called_name

_ELEMENTARY = ("sin", "cos", "exp", "log")
_SYMBOLIC = {"grad": r"diff\(|jacobian\(|grad\w*\(|derive|fprime\(", "hess": r"[Hh]essian\("}
_SOLVERS = ("solve", "nsolve", "solveset", "real_roots")
_CONSTRAINT = re.compile(r"(g|h|c|cons\w*|ogr\w*)_?\d")
_LIBRARY = {"np", "numpy", "math", "array", "sqrt", *_ELEMENTARY}
# No lab asks for less accuracy, and larger numbers in a stopping test are something else.
_LOOSEST = 0.1


class Fixed(NamedTuple):
    parameter: str
    file: str
    node: ast.stmt | ast.expr
    new: str
    """What to write in the node's place, with `{}` for the task's value."""


def formula_lines(plan: Plan, parameter: str) -> list[tuple[str, int]]:
    """Where the method itself works out one of the task's functions."""
    if parameter == "cons":
        names = ((each, name) for each in plan.reached for name in each.callees)
        return [at for each, n in names if _CONSTRAINT.fullmatch(n) for at in each.lines_with(n)]
    statements = [
        (each.file, node)
        for each in plan.reached
        for node in each.parts
        if isinstance(node, ast.stmt) and (each is plan.routine or parameter != "f")
    ]
    if parameter != "f":
        taken = [(file, n.lineno) for file, n in statements if _derivative(plan, n) == parameter]
        return [each for each in taken if each not in solved_steps(plan)]
    derivatives = {node.lineno for _, node in statements if _derivative(plan, node)}
    found = (each for each in plan.routine.parts if isinstance(each, ast.expr))
    lines = {each.lineno for each in found if _is_term(plan, each)} - derivatives
    return [(plan.routine.file, line) for line in lines]


def solved_steps(plan: Plan) -> list[tuple[str, int]]:
    """Where SymPy solves an equation for the step. Beside a Hessian it is a linear system."""
    calls = ((r.file, n) for r in plan.reached for n in r.parts if isinstance(n, ast.Call))
    return [
        (file, each.lineno)
        for file, each in calls
        if called_name(each) in _SOLVERS and plan.calls_sympy(file, each)
        if plan.takes_vectors and not {"hess", "jac"} & plan.matcher.task.keys()
    ]


def _derivative(plan: Plan, node: ast.stmt) -> str | None:
    if not isinstance(node, ast.Assign) or not plan.takes_vectors:
        return None
    text, target = ast.unparse(node.value), node.targets[0]
    while isinstance(target, ast.Tuple | ast.Subscript):
        target = target.elts[0] if isinstance(target, ast.Tuple) else target.value
    name = key(target).rpartition(".")[2]
    meant = "grad" if re.fullmatch(r"gr?(x?\d|[xyz])", spelt(name)) else function_meaning(name)
    found = next((k for k in ("hess", "grad") if re.search(_SYMBOLIC[k], text)), None)
    if found and plan.borrows_derivatives:
        return "hess" if meant == "hess" else found
    read = {each.id for each in ast.walk(node.value) if isinstance(each, ast.Name)} - _LIBRARY
    is_formula = all(_is_point(plan, each) for each in read) and name != "h"
    return meant if is_formula and (read or meant == "hess") and meant in _SYMBOLIC else None


def _is_point(plan: Plan, name: str) -> bool:
    starts = (each.name for each in plan.inputs if each.parameter == plan.matcher.task.get("x0"))
    return COORDINATE.fullmatch(name.lower()) is not None or name in starts


def _is_term(plan: Plan, node: ast.expr) -> bool:
    match node:
        case ast.BinOp(base, ast.Pow()):
            pass
        case ast.Call(_, [base, *_]) if called_name(node) in _ELEMENTARY:
            pass
        case _:
            return (
                isinstance(node, ast.Call)
                and called_name(node) == "subs"
                and not plan.takes_vectors
            )
    names = {each.id for each in ast.walk(base) if isinstance(each, ast.Name)} - _LIBRARY
    if not plan.takes_vectors:
        return bool(names)
    # The square of a difference of two points is part of a distance.
    is_gap = re.fullmatch(r"([a-z])\w*(\[\w\])? - \1\w*\2?", ast.unparse(base))
    return not is_gap and any(_is_point(plan, each) for each in names)


def fixed_numbers(plan: Plan) -> Iterator[Fixed]:
    task, unused = plan.matcher.task, plan.matcher.unused(False)
    method = plan.routine
    if "eps" in unused and (limits := list(_limits(method))):
        yield Fixed("eps", method.file, max(limits, key=lambda each: number(each) or 0), "{}")
    for node in method.node.body if task.get("count") in unused and plan.takes_vectors else ():
        match node:
            case ast.For(_, ast.Call(ast.Name("range"), [*first, ast.Constant() as last])):
                from_one = [number(each) for each in first] == [1]
                yield Fixed(task["count"], method.file, last, "{} + 1" if from_one else "{}")
    if plan.signature.name == "dichotomy":
        for part in method.parts:
            match part:
                case ast.BinOp(_, ast.Add() | ast.Sub(), gap) if _is_small(gap):
                    yield Fixed("eps", method.file, gap, "{} / 4")
    for routine in plan.reached if "shrink" in task else ():
        statements = [each for each in own_parts(routine.node) if isinstance(each, ast.stmt)]
        for node in statements:
            step, factor, divides = scaling(node) or ("", None, False)
            size = number(factor)
            if not step or (size is not None and (size < 1) == divides):
                continue
            if task["shrink"] in unused:
                yield Fixed(task["shrink"], routine.file, node, f"{step} *= {{}}")
            for each in statements if task.get("step") in unused else ():
                sets = isinstance(each, ast.Assign) and key(each.targets[0]) == step
                if sets and number(getattr(each, "value", None)):
                    yield Fixed(task["step"], routine.file, each, f"{step} = {{}}")


def _limits(method: Routine) -> Iterator[ast.expr]:
    """The numbers that end its outer loop."""
    for loop in (each for each in method.node.body if isinstance(each, ast.While | ast.For)):
        for test in stopping_tests([loop, *(n for n in loop.body if isinstance(n, ast.If))]):
            for node in (each for each in ast.walk(test) if isinstance(each, ast.Compare)):
                yield from filter(_is_small, (node.left, *node.comparators))


def _is_small(value: ast.expr) -> bool:
    return 0 < (number(value) or 0) <= _LOOSEST
