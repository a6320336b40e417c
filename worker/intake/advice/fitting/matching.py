"""Decides which of the task's arguments each of a method's inputs should get."""

import ast
import re
from collections.abc import Iterable, Sequence

from reference.task import Signature
from worker.intake.advice.fitting import adapters
from worker.intake.advice.fitting.evidence import Input, settings
from worker.intake.advice.fitting.meanings import (
    COORDINATE,
    FUNCTIONS,
    axis,
    function_meaning,
    meaning,
    spelt,
    task_meaning,
)
from worker.intake.advice.fitting.roles import Roles, is_tool
from worker.intake.advice.fitting.shapes import ARRAYS, number, shape_of
from worker.intake.advice.fitting.usage import Use

_POINTS = ("a", "middle", "b", "x0", "d")
_LOOSE = 1e-4
_MANY_STEPS = "10000"
# Each step of the golden section or of Fibonacci's search gains log2(1.618) > 2/3 of a bit.
_STEPS_FOR_EPS = "int((b - a) / eps).bit_length() * 3 // 2 + 2"


class Matcher:
    def __init__(self, signature: Signature, beside: Iterable[str] = ()) -> None:
        self._signature, self.roles = signature, Roles(signature, beside)
        self.task, self.on_interval = self.roles.task, self.roles.on_interval
        self.takes_vectors = self.roles.takes_vectors
        self.used: set[str] = set()
        self.in_coordinates = False
        self.axes = 0
        """Into how many numbers the start is taken apart."""
        self.not_given: list[Input] = []
        """Functions that the method takes and the task does not give."""
        self.reshaped: list[Input] = []
        """Functions whose results will not have the shape that the method expects."""
        self.unsure: list[Input] = []
        """Inputs for which no expression is known to be right."""
        self.zeroed: list[Input] = []
        """Constants of a test that the task does not have."""
        self._has_data = False

    def unused(self, functions: bool) -> list[str]:
        left = (each for each in self._signature.parameters if each not in self.used)
        return [each for each in left if (each in FUNCTIONS) == functions]

    def match(self, inputs: Sequence[Input], by_order: bool) -> None:
        """`by_order` is for parameters, which must all get something whatever their names."""
        holders = [each for each in inputs if self._holds_problem(each)]
        for each in (each for each in inputs if each not in holders):
            # Such as a counter around f, whose count the method reads.
            self.unsure += [each] * bool(each.members and "__call__" in (each.own.methods or ()))
            each.members = settings(each) if by_order else []
        tables = [each for each in inputs if each.members and each not in holders]
        inputs = [member for each in inputs for member in each.members or [each]]
        for each in inputs:
            if Use.MATRIX in each.uses and each.name in ("A", "Q", "M") and "matvec" in self.task:
                self.give(each, "matvec")
        waiting = [each for each in inputs if not each.given and not is_tool(each.name, each.own)]
        numbers = [each for each in waiting if not each.is_function]
        self._observations(numbers)
        self._functions([each for each in waiting if each.is_function], by_order)
        self._step_rule([each for each in numbers if not each.given])
        moved = [each for each in numbers if by_order or Use.CHANGED in each.uses]
        if by_order or not any(meaning(each.name) == "x0" for each in numbers):
            self._start([each for each in moved if not each.given])
        self._tolerance([each for each in numbers if not each.given], by_order)
        self._coordinates([each for each in numbers if not each.given])
        for exactly in (True, False):
            for each in numbers:
                if not each.given and (parameter := self._named(each, exactly, by_order)):
                    self.give(each, parameter)
        if by_order:
            self._in_order([each for each in numbers if not each.given])
        for each in numbers:
            each.given = each.given or self._derived(each, inputs)
        for each in holders + tables:
            for member in each.members:
                if member.value and not member.given:
                    member.given = ast.unparse(member.value)
                self.unsure += [member] * (not member.given)
            members = ", ".join(f"{member.name}={member.given}" for member in each.members)
            each.given = f"{'dict' if each in tables else 'SimpleNamespace'}({members})"

    def _holds_problem(self, holder: Input) -> bool:
        if meaning(holder.name) == "x0" and holder.name not in ("params", "param"):
            return False
        is_own = holder.own.methods is not None
        return any(
            ((each.is_function or is_own) and each.name != "diff" and self.roles.of(each))
            or (is_own and meaning(each.name) in ("a", "b", "x0", "interval"))
            for each in holder.members
        )

    def give(self, each: Input, parameter: str, text: str | None = None) -> None:
        if not text and self.takes_vectors and task_meaning(parameter) in ("x0", "d"):
            text = adapters.as_point(each, parameter)
        if parameter not in FUNCTIONS and each.own.methods is not None:
            self.unsure.append(each)
        each.given, each.parameter = text or parameter, parameter
        self.used.add(parameter)

    def _functions(self, inputs: list[Input], by_order: bool) -> None:
        meant = {each: self.roles.of(each) for each in inputs}
        for each in inputs if by_order else ():
            # In (f, f1, f2) the later two are derivatives, whatever they are called.
            taken = [meant[other] for other in inputs[: inputs.index(each)]]
            named = function_meaning(each.name)
            unknown = named is None and each.required and not meant[each]
            if unknown or (meant[each] in taken and named == "f" and meant[each] != "grad"):
                spare = [name for name in self.unused(True) if name not in meant.values()]
                meant[each] = spare[0] if spare else None
        partial = [each for each in inputs if meant[each] == "grad" and axis(each.name)]
        partial.sort(key=lambda each: axis(each.name))
        for each, parameter in meant.items():
            if parameter:
                index = partial.index(each) if each in partial and len(partial) > 1 else None
                self.give_function(each, parameter, index)
            elif by_order and each.required and function_meaning(each.name) in FUNCTIONS:
                each.given = "lambda *_: 0.0"
                self.not_given.append(each)

    def give_function(self, each: Input, parameter: str, index: int | None = None) -> None:
        if parameter == "cons" and Use.CALLED not in each.uses and not each.own.source:
            text = "[lambda x, i=i: cons(x)[i] for i in range(len(cons(x0)))]"
        elif parameter == "batch_grad":
            text = parameter
        elif self.on_interval and Use.ON_GRID in each.uses:
            text = "lambda x: np.array([f(t) for t in x]) if np.ndim(x) else f(x)"
        elif "residual" in self.task and (model := adapters.as_model(each, parameter)):
            text = model[0]
            self.unsure += [each] * (model[1] and not self._has_data)
        else:
            first = int(not any(re.search("00$|x0$", name) for name in self.roles.beside - {"x0"}))
            value = adapters.as_value(each, parameter, self._signature.parameters, first)
            value = value if index is None else f"{parameter}({{0}})[{index}]"
            self.reshaped += [each] * (value is None)
            self.used.update(re.findall(r"(\w+)\(\{0\}", value or ""))
            places = adapters.coordinates(each)[: 1 if self.on_interval else None]
            self.in_coordinates |= len(places) > 1
            self.unsure += [each] * (self._has_data and len(adapters.takes(each)) > 1)
            text = adapters.as_function(each, value or f"{parameter}({{0}})", places)
        self.give(each, parameter, text)

    def _observations(self, inputs: list[Input]) -> None:
        """The data of a fit are inside the task's residual."""
        found = {e: m[2] for e in inputs if (m := adapters.OBSERVED.fullmatch(spelt(e.name)))}
        has_start = "x0" in self.used or any(
            meaning(each.name) == "x0" or shape_of(each.sample) in ARRAYS
            for each in inputs
            if each not in found
        )
        if "residual" in self.task and len(found) == 2 and "y" in found.values() and has_start:
            self._has_data = True
            for each, letter in found.items():
                each.given = f"np.{'zeros' if letter == 'y' else 'arange'}(len(residual(x0)))"

    def _step_rule(self, inputs: list[Input]) -> None:
        """Textbooks give the same Greek letters to these constants in every order."""
        steady = [each for each in inputs if not each.uses & {Use.CHANGED, Use.LIMIT}]
        small = [each for each in steady if (number(each.sample) or 0) < 1]
        for meant, use in (("shrink", Use.FACTOR), ("c1", Use.SLOPE)):
            found = [
                each
                for each in small
                if use in each.uses and not each.given and meaning(each.name) not in ("x0", "d")
                if number(each.sample) or meaning(each.name)
            ]
            if len(found) == 1 and self.task.get(meant) in self.unused(False):
                self.give(found[0], self.task[meant])

    def _start(self, inputs: list[Input]) -> None:
        """The one vector that the student passes is the start, whatever its name."""
        vectors = [
            each
            for each in inputs
            if shape_of(each.sample) in ARRAYS and meaning(each.name) != "interval"
            if Use.HISTORY not in each.uses and getattr(each.sample, "elts", True)
        ]
        named = any(meaning(each.name) == "x0" and each not in vectors for each in inputs)
        wanted = self.takes_vectors and self.task["x0"] not in self.used and "d" not in self.task
        if wanted and len(vectors) == 1 and not named:
            self.give(vectors[0], self.task["x0"])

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
            and each.own.methods is None
            and not isinstance(each.sample, ast.List | ast.Tuple)
            and not ast.unparse(each.sample or ast.Constant(0)).startswith(("np.", "numpy."))
        ]
        # Of x, y, x_new and y_new, the first two are the start.
        found = sorted(found[: 3 if len(found) == 3 else 2], key=lambda each: each.name)
        if start and start not in self.used and len(found) > 1:
            self.in_coordinates, self.axes = True, len(found)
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
            if meaning(each.name) in (None, "x0", "a", "b", "c1", "interval") or self._moves(each)
            if not each.uses & {Use.COUNT, Use.COUNTER, Use.HISTORY}
            if each.required or Use.CHANGED in each.uses
            if not (self.takes_vectors and meaning(each.name) == "interval")
        ]
        if self.takes_vectors and points:
            # What the student's own run gives a number is no vector.
            plain.sort(key=lambda each: number(each.sample) is not None)
            points = points[: sum(number(each.sample) is None for each in plain)]
        if self.on_interval and len(points) > 1 and plain and _is_pair(plain[0]):
            self.used.update(points)
            plain.pop(0).given = f"[{self.task['a']}, {self.task['b']}]"
            points = []
        if len(points) == len(plain) + 1 and "middle" in self.task and "x2" in points:
            points.remove("x2")
        others = [each for each in spare if task_meaning(each) not in (*_POINTS, "count", "rng")]
        for each, parameter in zip(plain, points + others, strict=False):
            self.give(each, parameter)

    def _moves(self, each: Input) -> bool:
        """A p or a q that the method changes is a point, and no direction or factor."""
        letters = ("d", "shrink") if self.on_interval else ("d",)
        return meaning(each.name) in letters and "d" not in self.task and Use.CHANGED in each.uses

    def _derived(self, each: Input, inputs: Sequence[Input]) -> str | None:
        """Values that the task does not pass, but that must agree with those it does."""
        meant = meaning(each.name)
        if each.uses & {Use.COUNTER, Use.HISTORY}:
            return None
        if self.on_interval and meant in ("gap", "eps") and Use.CHANGED not in each.uses:
            return "eps / 4" if each.name != "e" or each.required else None
        if self.takes_vectors and re.fullmatch(r"n?dim\w*|nvars?|size", spelt(each.name)):
            return f"len({self.task['x0']})"
        # Where the task asks only that f fall, Armijo's constant would make it another method.
        plain_decrease = "shrink" in self.task and "c1" not in self.task
        if plain_decrease and Use.SLOPE in each.uses and 0 < (number(each.sample) or 0) < 1:
            self.zeroed.append(each)
            return "0"
        # A second tolerance, as loose as textbooks have it, would end the run too early.
        if meant == "eps" and "eps" in self.used and Use.SLOPE not in each.uses:
            return "eps / 100" if (number(each.sample) or 0) > _LOOSE else None
        if meant == "interval" and self.on_interval and self.task["a"] not in self.used:
            self.used |= {self.task["a"], self.task["b"]}
            return f"[{self.task['a']}, {self.task['b']}]"
        if meant == "step" and self.task.keys() == {"grad", "x0", "eps", "L"}:
            # Beside another step, h is that of a difference.
            if each.name == "h" and sum(meaning(other.name) == "step" for other in inputs) > 1:
                return None
            self.used.add("L")
            return "1 / L"
        if (meant == "count" or Use.COUNT in each.uses) and number(each.sample) != 0:
            capped = re.search("max|lim", each.name.lower()) is not None
            stops = any(other.given == "eps" and Use.LIMIT in other.uses for other in inputs)
            if "a" in self._signature.parameters and self.on_interval and not (capped or stops):
                own = "eps" in self.used or Use.CHANGED in each.uses
                return None if own and not each.required else _STEPS_FOR_EPS
            return _MANY_STEPS if each.required and (capped or stops) else None
        return None


def _is_pair(each: Input) -> bool:
    return Use.INDEXED in each.uses or meaning(each.name) == "interval"
