"""What each value in a method is: a point, an end of the interval, a history, or none of these."""

import ast
import re
from collections import defaultdict
from enum import Enum, auto
from functools import cache

from worker.intake.advice.fitting.lab import Routine, assignments, key, own_parts
from worker.intake.advice.fitting.meanings import (
    COORDINATE,
    FUNCTIONS,
    function_meaning,
    meaning,
    spelt,
)
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.fitting.usage import Use
from worker.intake.selection.statements import called_name

WRAPPERS = ("round", "around", "float", "array", "asarray", "list", "tuple", "str")
_NOT_POINTS = ("len", "print", "format", "time", "perf_counter", "norm", "abs", "DataFrame")
_VALUE_OF_F = re.compile(r"f(min|opt|best|val|star|res)\w*|(min|best|opt)f")
_MAX_HOPS = 3


class Kind(Enum):
    POINT = auto()
    END = auto()
    INTERVAL = auto()
    HISTORY = auto()
    OTHER = auto()


class Variables:
    def __init__(self, plan: Plan, routine: Routine) -> None:
        self._plan, self._parameters = plan, routine.parameters
        self.uses = plan.uses if routine is plan.routine else plan.usage.of(routine)
        self.own = list(own_parts(routine.node))
        self.returns = [each for each in self.own if isinstance(each, ast.Return)]
        self.values: dict[str, list[ast.expr | None]] = defaultdict(list)
        for node in self.own:
            if isinstance(node, ast.Assign):
                for name, value, _ in assignments([node]):
                    self.values[name].append(value)
        inputs = plan.inputs
        self.kind_of = cache(self._read_variable)
        self.functions = {each.name for each in inputs if each.is_function}
        ends = [plan.matcher.task.get(each) for each in ("a", "b")]
        self._ends = [each.name for end in ends for each in inputs if end and each.given == end]

    def axes(self, values: list[ast.expr]) -> int:
        """How many of the first are the coordinates of one point."""
        if not self._plan.matcher.in_coordinates:
            return 1
        count = 0
        for each in values:
            name = key(unwrapped(each)).removeprefix("self.")
            if not COORDINATE.fullmatch(name.lower()) or self.kind(each) is not Kind.POINT:
                break
            count += 1
        return count

    def kind(self, value: ast.expr | None, hops: int = _MAX_HOPS) -> Kind:
        match value := value and unwrapped(value):
            case None | ast.Constant() | ast.JoinedStr() | ast.Dict() | ast.Compare():
                return Kind.OTHER
            case ast.Call(ast.Name("min" | "max"), items) if all(
                self.kind(each, hops) is Kind.OTHER for each in items
            ):
                return Kind.OTHER
            case ast.Call():
                name = called_name(value)
                asks = name in self.functions or function_meaning(name) in FUNCTIONS
                return Kind.OTHER if asks or name in _NOT_POINTS else Kind.POINT
            case ast.Tuple(items) | ast.List(items):
                kinds = {self.kind(each, hops) for each in items}
                if kinds == {Kind.END} and len(items) == 2:
                    return Kind.INTERVAL
                return Kind.POINT if kinds == {Kind.POINT} else Kind.OTHER
            case ast.BinOp(left, operator, right):
                kinds = {self.kind(each, hops) for each in (left, right)}
                length = kinds == {Kind.END} and isinstance(operator, ast.Sub)
                text = isinstance(getattr(left, "value", None), str)
                return Kind.OTHER if kinds == {Kind.OTHER} or length or text else Kind.POINT
            case ast.UnaryOp(_, operand):
                return self.kind(operand, hops)
        return self.kind_of(key(value), hops) if key(value) else Kind.POINT

    def made_from(self, name: str) -> str:
        """`rows` for a name that is set only by `table = np.array(rows)`."""
        match self.values.get(name, []):
            case [ast.Call() as value] if name not in self._parameters:
                source = key(unwrapped(value))
                return source if Use.HISTORY in self.uses[source] else name
        return name

    def _read_variable(self, name: str, hops: int = _MAX_HOPS) -> Kind:
        short = name.rpartition(".")[2]
        if Use.HISTORY in self.uses[self.made_from(name)]:
            return Kind.HISTORY
        if Use.COUNTER in self.uses[name] or name == "self" or name in self.functions:
            return Kind.OTHER
        if self._plan.matcher.on_interval and (short in self._ends or short in ("a", "b")):
            return Kind.END
        if meaning(short) in ("count", "eps", "gap", "flag") or re.search("calls|evals", short):
            return Kind.OTHER
        if _VALUE_OF_F.fullmatch(spelt(short)):
            return Kind.OTHER
        values = self.values.get(name, [])[:5] if hops else []
        kinds = {self.kind(each, hops - 1) for each in values if not isinstance(each, ast.Constant)}
        if kinds == {Kind.END} and len(values) > 1:
            return Kind.POINT
        if Kind.END in kinds and (short == "l" or meaning(short) in ("a", "b")):
            return Kind.END
        return Kind.OTHER if kinds == {Kind.OTHER} else Kind.POINT


def unwrapped(value: ast.expr) -> ast.expr:
    match value:
        case ast.Call(ast.Attribute(inner, "copy" | "tolist"), []):
            return unwrapped(inner)
        case ast.Call(_, [inner, *_]) if called_name(value) in WRAPPERS:
            return unwrapped(inner)
    return value
