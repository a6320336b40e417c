"""Decides which of the task's arguments each of a method's inputs should get."""

import ast
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from reference.task import Signature
from worker.intake.advice.fitting.meanings import (
    COORDINATE,
    FUNCTIONS,
    function_meaning,
    meaning,
    task_meaning,
)
from worker.intake.advice.fitting.usage import Use

_IN_PLACE_OF = {"f": ("residual", "matvec"), "grad": ("jac",), "jac": ("cons_jac", "grad")}
_POINTS = ("a", "middle", "b", "x0", "d")
_MANY_STEPS = "10000"
# Each step of the golden section or of Fibonacci's search gains log2(1.618) > 2/3 of a bit.
_STEPS_FOR_EPS = "int((b - a) / eps).bit_length() * 3 // 2 + 2"


@dataclass(eq=False)
class Input:
    """A parameter, or a variable that the method sets or finds outside itself."""

    name: str
    uses: set[Use]
    value: ast.expr | None = None
    """Its default, or what it is set to."""
    takes: list[str] | None = None
    """The parameters of the function that it is, where they are known."""
    required: bool = False
    given: str | None = None
    """What it should get, written in the task's parameters."""
    lines: list[tuple[str, int]] = field(default_factory=list)

    @property
    def is_function(self) -> bool:
        if self.takes is not None or self.uses & {Use.CALLED, Use.FORMULA}:
            return True
        named = function_meaning(self.name) in ("f", "grad", "hess", "cons") and self.name != "h"
        return named and not self.uses & {Use.NUMBER, Use.CHANGED} and self.value is None


class Matcher:
    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self.task = {task_meaning(each): each for each in signature.parameters}
        """The task's parameters by meaning."""
        self.on_interval = {"f", "a", "b"} <= self.task.keys()
        self.used: set[str] = set()
        self.in_coordinates = False
        self.not_given: list[Input] = []
        """Functions that the method takes and the task does not give."""

    def unused(self, functions: bool) -> list[str]:
        left = (each for each in self._signature.parameters if each not in self.used)
        return [each for each in left if (each in FUNCTIONS) == functions]

    def function_for(self, name: str) -> str | None:
        if name in FUNCTIONS and name in self._signature.parameters:
            return name
        meant = "cons" if name in ("g", "h") and "cons" in self.task else function_meaning(name)
        options = (meant or "", *_IN_PLACE_OF.get(meant or "", ()))
        return next((self.task[each] for each in options if each in self.task), None)

    def match(self, inputs: Sequence[Input], by_order: bool) -> None:
        """`by_order` is for parameters, which must all get something whatever their names."""
        for each in inputs:
            if Use.MATRIX in each.uses and each.name in ("A", "Q", "M") and "matvec" in self.task:
                self.give(each, "matvec")
        waiting = [each for each in inputs if not each.given]
        self._functions([each for each in waiting if each.is_function], by_order)
        numbers = [each for each in waiting if not each.is_function]
        self._tolerance(numbers, by_order)
        self._coordinates([each for each in numbers if not each.given])
        for exactly in (True, False):
            for each in numbers:
                if not each.given and (parameter := self._named(each, exactly, by_order)):
                    self.give(each, parameter)
        if by_order:
            self._in_order([each for each in numbers if not each.given])
        for each in numbers:
            each.given = each.given or self._derived(each, inputs)

    def give_members(self, each: Input, members: Iterable[str]) -> None:
        """For an object that holds the functions, such as `oracle.func` and `oracle.grad`."""
        found = {name: meant for name in members if (meant := self.function_for(name))}
        if found:
            self.used.update(found.values())
            each.given = f"SimpleNamespace({', '.join(f'{k}={v}' for k, v in found.items())})"

    def give(self, each: Input, parameter: str, text: str | None = None) -> None:
        each.given = text or parameter
        self.used.add(parameter)

    def _functions(self, inputs: list[Input], by_order: bool) -> None:
        meant = {each: self.function_for(each.name) for each in inputs}
        for each in inputs if by_order else ():
            # In (f, f1, f2) the later two are derivatives, whatever they are called.
            taken = [meant[other] for other in inputs[: inputs.index(each)]]
            named = function_meaning(each.name)
            if (named is None and each.required) or (meant[each] in taken and named == "f"):
                spare = [name for name in self.unused(True) if name not in meant.values()]
                meant[each] = spare[0] if spare else None
        partial = sorted((e for e in inputs if meant[e] == "grad" and _axis(e.name)), key=_by_axis)
        for each, parameter in meant.items():
            if parameter:
                index = partial.index(each) if each in partial and len(partial) > 1 else None
                self.give_function(each, parameter, index)
            elif by_order and each.required and function_meaning(each.name) in FUNCTIONS:
                each.given = "lambda *_: 0.0"
                self.not_given.append(each)

    def give_function(self, each: Input, parameter: str, index: int | None = None) -> None:
        takes = each.takes or (["x", "y"] if Use.SPREAD in each.uses else ["x"])
        points = [n for n, name in enumerate(takes) if COORDINATE.fullmatch(name.lower())]
        points = points or [n for n, name in enumerate(takes) if function_meaning(name) != "f"][:1]
        first, item = (points or [0])[0], "" if index is None else f"[{index}]"
        if parameter == "cons" and Use.CALLED not in each.uses and each.takes is None:
            text = "[lambda x, i=i: cons(x)[i] for i in range(len(cons(x0)))]"
        elif parameter == "batch_grad" or (len(takes) == 1 and not item):
            text = parameter
        elif len(points) > 1 and not self.on_interval:
            self.in_coordinates = True
            part = "" if len(points) == len(takes) else f"[{first}:{points[-1] + 1}]"
            text = f"lambda *p: {parameter}(p{part}){item}"
        else:
            text = f"lambda *p, **_: {parameter}(p[{first}]){item}"
        self.give(each, parameter, text)

    def _tolerance(self, inputs: list[Input], by_order: bool) -> None:
        if "eps" not in self.task:
            return
        steady = [each for each in inputs if not each.uses & {Use.CHANGED, Use.COUNT}]
        named = [each for each in steady if meaning(each.name) == "eps"]
        if not by_order:
            # Elsewhere `e` may be Euler's number, and a second eps the gap between two probes.
            second = self.on_interval and "eps" in self.used
            named = [e for e in named if Use.LIMIT in e.uses or not (second or e.name == "e")]
        # Many textbooks stop at a length l, and call the gap between two probes eps.
        has_ends = any(meaning(each.name) == "a" for each in inputs) or "a" in self.used
        lengths = [e for e in steady if e.name in ("l", "L") and self.on_interval and has_ends]
        limits = [
            each
            for each in steady
            if Use.LIMIT in each.uses and meaning(each.name) in ("eps", "gap", None)
            if each.name not in self._signature.parameters or each.name == "eps"
            if by_order or meaning(each.name)
        ]
        chosen = [each for each in limits if each in named] or lengths or named
        if self.on_interval and limits and not lengths and not set(limits) & set(named):
            chosen = limits[:1]
        for each in chosen or (limits[:1] if "eps" not in self.used else []):
            self.give(each, "eps")

    def _coordinates(self, inputs: list[Input]) -> None:
        start = self.task.get("x0")
        found = [
            each
            for each in inputs
            if COORDINATE.fullmatch(each.name.lower())
            and Use.INDEXED not in each.uses
            and not isinstance(each.value, ast.List | ast.Tuple)
            and not ast.unparse(each.value or ast.Constant(0)).startswith(("np.", "numpy."))
        ]
        if start and start not in self.used and len(found) in (2, 3):
            self.in_coordinates = True
            for index, each in enumerate(found):
                self.give(each, start, f"{start}[{index}]")

    def _named(self, each: Input, exactly: bool, by_order: bool) -> str | None:
        if exactly:
            # (x0, x1, x2) stands for (x1, x2, x3), so those go by their order.
            known = each.name in self._signature.parameters and each.name not in FUNCTIONS
            numbered = by_order and "middle" in self.task and each.name.startswith("x")
            parameter = each.name if known and not numbered and each.name != "eps" else None
        elif each.uses & {Use.COUNTER, Use.HISTORY}:
            return None
        elif (meant := meaning(each.name)) == "x0" and self.on_interval:
            parameter = self.task["a"] if each.name.startswith(("start", "nach", "poch")) else None
        elif each.name in ("l", "r") and Use.CHANGED not in each.uses:
            return None
        else:
            ends = each.name == "l" and self.on_interval
            parameter = self.task.get("a" if ends else meant or "") if meant != "eps" else None
        repeated = parameter in self.used and (by_order or not exactly)
        return None if repeated or (exactly and Use.COUNTER in each.uses) else parameter

    def _in_order(self, inputs: list[Input]) -> None:
        spare = self.unused(False)
        points = [each for each in spare if task_meaning(each) in _POINTS]
        plain = [
            each
            for each in inputs
            if meaning(each.name) in (None, "x0", "a", "b", "c1", "interval")
            if not each.uses & {Use.COUNT, Use.COUNTER, Use.HISTORY}
            if each.required or Use.CHANGED in each.uses
        ]
        if self.on_interval and len(points) > 1 and plain and _is_pair(plain[0]):
            self.used.update(points)
            plain.pop(0).given = f"[{self.task['a']}, {self.task['b']}]"
            points = []
        if len(points) == len(plain) + 1 and "middle" in self.task and "x2" in points:
            points.remove("x2")
        others = [each for each in spare if task_meaning(each) not in _POINTS]
        for each, parameter in zip(plain, points + others, strict=False):
            self.give(each, parameter)

    def _derived(self, each: Input, inputs: Sequence[Input]) -> str | None:
        """Values that the task does not pass, but that must agree with those it does."""
        meant = meaning(each.name)
        if each.uses & {Use.COUNTER, Use.HISTORY}:
            return None
        if self.on_interval and meant in ("gap", "eps") and Use.CHANGED not in each.uses:
            return "eps / 4" if each.name != "e" or each.required else None
        if meant == "interval" and self.on_interval and self.task["a"] not in self.used:
            self.used |= {self.task["a"], self.task["b"]}
            return f"[{self.task['a']}, {self.task['b']}]"
        if meant == "step" and self.task.keys() == {"grad", "x0", "eps", "L"}:
            # Beside another step, h is that of a difference.
            if each.name == "h" and sum(meaning(other.name) == "step" for other in inputs) > 1:
                return None
            self.used.add("L")
            return "1 / L"
        if meant == "count" or Use.COUNT in each.uses:
            capped = re.search("max|lim", each.name.lower()) is not None
            stops = any(other.given == "eps" and Use.LIMIT in other.uses for other in inputs)
            if "a" in self._signature.parameters and self.on_interval and not (capped or stops):
                own = "eps" in self.used or Use.CHANGED in each.uses
                return None if own and not each.required else _STEPS_FOR_EPS
            return _MANY_STEPS if each.required and (capped or stops) else None
        return None


def _is_pair(each: Input) -> bool:
    return Use.INDEXED in each.uses or meaning(each.name) == "interval"


def _axis(name: str) -> str:
    found = re.search(r"(?:x_?\d|[xyz]|\d)$", name)
    return found[0] if found else ""


def _by_axis(each: Input) -> str:
    return _axis(each.name)
