"""The helpers that a method needs, and its own functions that the task's must replace."""

import ast
import re
from collections.abc import Collection, Iterator

from worker.intake.advice.fitting.lab import Lab, Routine, key
from worker.intake.advice.fitting.matching import Matcher
from worker.intake.advice.fitting.meanings import (
    COORDINATE,
    FUNCTIONS,
    axis,
    function_meaning,
    meaning,
    task_meaning,
)
from worker.intake.advice.fitting.shapes import Shape, result, returned
from worker.intake.advice.fitting.usage import Usage, Use
from worker.intake.selection.statements import called_name

_MAX_REACH = 60


class Reach:
    """`called` is None unless the grader can call the method. Then it has those of the task's
    functions that a run has reached."""

    def __init__(
        self,
        lab: Lab,
        usage: Usage,
        matcher: Matcher,
        roots: list[Routine],
        called: Collection[str] | None,
    ) -> None:
        self._lab, self._usage, self._matcher, self._roots = lab, usage, matcher, roots
        self._called = called
        method = roots[0]
        self._methods = lab.methods(method.file, method.owning_class) if method.owning_class else {}
        self.supplied = _supplied(method) if called is not None else set()
        """Names that the method, being a wrapper, replaces already."""
        self.stops: dict[Routine, str] = {}
        """Own functions, each with the task's that it stands for."""
        self.routines = self._follow()

    def _follow(self) -> list[Routine]:
        reached = list(self._roots)
        for routine in reached:
            for helper in self._helpers(routine):
                if helper in reached or helper in self.stops or len(reached) >= _MAX_REACH:
                    continue
                if parameter := self.stands_for(helper):
                    self.stops[helper] = parameter
                else:
                    reached.append(helper)
        return reached

    def _helpers(self, routine: Routine) -> Iterator[Routine]:
        attributes = {each.attr for each in routine.parts if isinstance(each, ast.Attribute)}
        for name in dict.fromkeys(filter(None, map(key, routine.parts))):
            if name.rpartition(".")[2] in self.supplied:
                continue
            if helper := self._usage.callee(routine, name):
                yield helper
            elif name in routine.free and (owner := self._lab.class_named(routine.file, name)):
                methods = self._lab.methods(routine.file, owner)
                yield from (methods[n] for n in sorted({"__init__", *attributes} & methods.keys()))

    def stands_for(self, helper: Routine) -> str | None:
        parameter = self._matcher.roles.function_for(helper.name, helper)
        required = [name for name, default in helper.parameters.items() if default is None]
        foreign = helper.owning_class and helper.name not in self._methods
        if not parameter or not required or foreign or parameter in (self._called or ()):
            return None
        # Such as F(n), which gives Fibonacci's numbers.
        if all(meaning(each) == "count" for each in required):
            return None
        # A function of the point and the penalty's weight is no part of the problem.
        weighted = not all(COORDINATE.fullmatch(each.lower()) for each in required[1:])
        if weighted and "cons" in self._matcher.task:
            return None
        called = {name for name, uses in self._usage.of(helper).items() if Use.CALLED in uses}
        relays = any(function_meaning(name.rpartition(".")[2]) in FUNCTIONS for name in called)
        relays |= not called.isdisjoint(helper.parameters)
        if task_meaning(parameter) == "f" or function_meaning(helper.name) == "f":
            is_partial = parameter == "grad" and self._called is None
            return None if relays and not is_partial else parameter
        if self._called is not None:
            return None if relays else parameter
        return parameter if not relays or _is_whole(helper, required, called) else None

    def find_formulas(self) -> None:
        """A function of the task may stand under any name, such as `rosenbrock`."""
        for parameter in self._matcher.unused(True):
            if parameter not in self.stops.values():
                helpers = [each for each in self.routines if each not in self._roots]
                if found := [each for each in helpers if self._formula(each) == parameter]:
                    self.stops[max(found, key=lambda each: self._calls_of(each.name))] = parameter
                    self.routines = self._follow()

    def _formula(self, helper: Routine) -> str | None:
        """Which of the task's functions it could be, by the shape of what it returns."""
        names, matcher = list(helper.parameters), self._matcher
        one_point = (len(names) == 1 and meaning(names[0]) != "count") or (
            not matcher.on_interval and all(COORDINATE.fullmatch(each) for each in names)
        )
        plain = not helper.loops and not any(self._helpers(helper)) and names and one_point
        if not plain or not result(helper) or function_meaning(helper.name) == "helper":
            return None
        return matcher.roles.function_by_shape(helper) or matcher.roles.function_for("f")

    def _calls_of(self, name: str) -> int:
        calls = (each for r in self.routines for each in r.parts if isinstance(each, ast.Call))
        return sum(called_name(each) == name for each in calls)


def _is_whole(helper: Routine, required: list[str], called: set[str]) -> bool:
    """Differences of f give way to the task's derivative, unless they are taken along one line."""
    value = result(helper)
    quotient = isinstance(value, ast.BinOp) and isinstance(value.op, ast.Div)
    if quotient and returned(helper) in (Shape.NUMBER, Shape.UNKNOWN) and not axis(helper.name):
        return False
    data = [name for name in required if name not in called]
    spare = [name for name in data if not COORDINATE.fullmatch(name.lower())]
    return len(data) == 1 or all(meaning(n) in ("x0", "eps", "gap", "step") for n in spare)


def _supplied(method: Routine) -> set[str]:
    found: set[str] = set()
    for node in method.parts:
        match node:
            case ast.Global(names):
                found.update(names)
            case ast.Call(ast.Attribute(ast.Call() as space, "update"), _, keywords):
                if re.fullmatch("globals|vars", called_name(space)):
                    found.update(each.arg for each in keywords if each.arg)
            case ast.Attribute(_, name, ast.Store()):
                found.add(name)
            case ast.Subscript(ast.Call(), ast.Constant(str(name)), ast.Store()):
                found.add(name)
    return found
