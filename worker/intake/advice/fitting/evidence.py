"""A method's inputs, and what the student's own run passes for each."""

import ast
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import takewhile

from worker.intake.advice.fitting.lab import (
    Function,
    Lab,
    Routine,
    as_function,
    assignments,
    key,
    own_parts,
)
from worker.intake.advice.fitting.meanings import (
    FUNCTIONS,
    function_meaning,
    is_named_after,
    meaning,
)
from worker.intake.advice.fitting.usage import Use, passed

_MAX_CALLS, _MAX_HOPS = 10, 3


@dataclass(frozen=True)
class Own:
    written: ast.expr | None = None
    value: ast.expr | None = None
    """What the written name was set to."""
    source: Routine | None = None
    """The definition, if it is a function."""
    methods: Mapping[str, Routine] | None = None
    """Those of its class, if it is an object of the student's own."""

    @property
    def alias(self) -> str:
        return key(self.written).rpartition(".")[2]


@dataclass(eq=False)
class Input:
    """A parameter, or a variable that the method sets or finds outside itself."""

    name: str
    uses: set[Use]
    value: ast.expr | None = None
    """Its default, or what it is set to."""
    own: Own = field(default_factory=Own)
    required: bool = False
    given: str | None = None
    """What it should get, written in the task's parameters."""
    parameter: str | None = None
    """The one of those that it stands for."""
    lines: list[tuple[str, int]] = field(default_factory=list)
    members: list["Input"] = field(default_factory=list)
    """For an object that holds the problem, such as `oracle.func` and `oracle.grad`."""

    @property
    def sample(self) -> ast.expr | None:
        return self.own.value or self.value

    @property
    def is_function(self) -> bool:
        if self.own.source or self.uses & {Use.CALLED, Use.FORMULA}:
            return True
        named = function_meaning(self.name) in ("f", "grad", "hess", "cons") and self.name != "h"
        return named and not self.uses & {Use.NUMBER, Use.CHANGED} and self.value is None


def settings(holder: Input) -> list[Input]:
    """The items of a dictionary in which the student passes the problem."""
    table = holder.sample
    if not isinstance(table, ast.Dict):
        return []
    found = []
    for name, value in zip(table.keys, table.values, strict=True):
        if not (isinstance(name, ast.Constant) and str(name.value).isidentifier()):
            return []
        is_fixed = not any(isinstance(each, ast.Name) for each in ast.walk(value))
        found.append(Input(str(name.value), set(), value if is_fixed else None, required=True))
    given = (meaning(each.name) in ("a", "b", "x0", "eps") or each.is_function for each in found)
    return found if any(given) else []


def compiled(each: Input) -> str | None:
    """Which function SymPy's lambdify has made, whatever it was then called."""
    match each.sample:
        case ast.Call(maker, [_, formula, *_]) if key(maker).endswith("lambdify"):
            text = ast.unparse(formula)
            if re.search(r"hessian\(", text):
                return "hess"
            if re.search(r"diff\(|jacobian\(", text):
                return "grad"
            return key(formula) if function_meaning(key(formula)) in FUNCTIONS else None
    return None


def own_arguments(
    lab: Lab, routine: Routine, callee: str, defaults: Mapping[str, ast.expr | None], method: str
) -> dict[str, Own]:
    """`callee` is the routine's name, or its class's. A call that names `method` comes first."""
    home, start = routine.file, routine.node.lineno
    if routine.is_script:
        return {name: _traced(lab, home, None, ast.Name(name), start) for name in defaults}
    found: dict[str, Own] = {}
    calls = lab.calls.get(callee, [])[:_MAX_CALLS]
    for file, statement, call in sorted(calls, key=lambda each: not _names(each[2], method)):
        if routine.holds(file, call.lineno):
            continue
        placed = list(takewhile(lambda each: not isinstance(each, ast.Starred), call.args))
        scope = statement if isinstance(statement, Function) else None
        arguments = passed(ast.Call(call.func, placed, call.keywords), list(defaults))
        for name, argument in arguments.items():
            if name not in found or not (found[name].value or found[name].source):
                found[name] = _traced(lab, file, scope, argument, call.lineno)
    unset = {name: value for name, value in defaults.items() if value and name not in found}
    return found | {name: _traced(lab, home, None, value, start) for name, value in unset.items()}


def _names(call: ast.Call, method: str) -> bool:
    arguments = [*call.args, *(each.value for each in call.keywords)]
    return any(is_named_after(ast.unparse(each), method) for each in arguments)


def _traced(lab: Lab, file: str, scope: Function | None, written: ast.expr, line: int) -> Own:
    value: ast.expr | None = written
    for _ in range(_MAX_HOPS):
        if not (name := key(value)):
            break
        if scope and name in {each.arg for each in scope.args.args}:
            return Own(written)
        local = [each for each in own_parts(scope) if isinstance(each, ast.stmt)] if scope else []
        value = _set_to(name, local, line)
        if value is None and (source := lab.definition(file, name)):
            return Own(written, source=source)
        if value is None and (origin := lab.origin(file, name)) and origin[0] != file:
            file, scope, line = origin[0], None, origin[1].lineno + 1
        value = value or _set_to(name, lab.bindings(file, name), line if scope is None else None)
    if isinstance(value, ast.Lambda):
        body: list[ast.stmt] = [ast.copy_location(ast.Return(value.body), value)]
        return Own(written, source=Routine(file, as_function("_", value.args, body, value)))
    owner = lab.class_named(file, key(value.func)) if isinstance(value, ast.Call) else None
    return Own(written, value, methods=lab.methods(file, owner) if owner else None)


def _set_to(name: str, statements: list[ast.stmt], before: int | None) -> ast.expr | None:
    """A loop over several starts or tolerances gives its first."""
    for node in reversed(statements):
        if before is not None and node.lineno >= before:
            continue
        match node:
            case ast.For(target, ast.List([first, *_]) | ast.Tuple([first, *_])):
                if key(target) == name:
                    return first
            case ast.Assign([ast.Tuple()], whole) if not isinstance(whole, ast.Tuple):
                continue
        for variable, value, _ in assignments([node]):
            if variable == name:
                return value
    return None
