"""Finds the answer in what a method returns, or in what it only prints."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto
from functools import cache

from worker.intake.advice.fitting.lab import Routine, assignments, is_generator, key, own_parts
from worker.intake.advice.fitting.meanings import COORDINATE, FUNCTIONS, function_meaning, meaning
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.fitting.shapes import is_list
from worker.intake.advice.fitting.usage import Use, passed
from worker.intake.selection.statements import called_name

_WRAPPERS = ("round", "around", "float", "array", "asarray", "list", "tuple", "str")
_NOT_POINTS = ("len", "print", "format", "time", "perf_counter", "norm", "abs", "DataFrame")
_RECORDS = ("dict", "SimpleNamespace", "OptimizeResult")
_MAX_HOPS = 3


class _Kind(Enum):
    POINT = auto()
    END = auto()
    INTERVAL = auto()
    HISTORY = auto()
    OTHER = auto()


class Results:
    def __init__(self, plan: Plan, routine: Routine, after: list[ast.stmt] | None = None) -> None:
        """`after` are the statements that follow a script's loop."""
        self._plan, self._routine = plan, routine
        self._uses = plan.uses if routine is plan.routine else plan.usage.of(routine)
        self._own = list(own_parts(routine.node))
        self._after = [part for each in after or () for part in ast.walk(each)]
        self.returns = [each for each in self._own if isinstance(each, ast.Return)]
        self._values: dict[str, list[ast.expr | None]] = defaultdict(list)
        for node in self._own:
            if isinstance(node, ast.Assign):
                for name, value, _ in assignments([node]):
                    self._values[name].append(value)
        inputs = plan.inputs
        self._kind_of_variable = cache(self._read_variable)
        self._functions = {each.name for each in inputs if each.is_function}
        ends = [plan.matcher.task.get(each) for each in ("a", "b")]
        self._ends = [each.name for end in ends for each in inputs if end and each.given == end]

    def selector(self, hops: int = _MAX_HOPS) -> str | None:
        """A format that takes the answer from the call, or None if it is not returned."""
        if is_generator(self._routine.node):
            yields = [each.value for each in self._own if isinstance(each, ast.Yield)]
            inner = self._select(yields[-1]) if yields and yields[-1] else None
            return (inner or "{}").format("list({})[-1]")
        values = [each.value for each in self.returns if each.value]
        values = [each for each in values if not isinstance(each, ast.Constant)] or values
        if values and not (
            self._plan.matcher.on_interval or "x0" in self._plan.signature.parameters
        ):
            return "{}"
        for value in reversed(values):
            helper = isinstance(value, ast.Call) and self._helper(value)
            if helper is self._routine:
                continue
            if helper and hops and helper in self._plan.reached:
                return Results(self._plan, helper).selector(hops - 1) or "{}"
            if found := self._select(value):
                return found
        return None

    def _record(self, call: ast.Call) -> list[tuple[str, ast.expr]]:
        """The fields of a record such as `Result(best, value)`, each with its value."""
        lab, file, name = self._plan.lab, self._routine.file, key(call.func)
        if record := lab.class_named(file, name):
            methods = lab.methods(file, record)
            # The grader reads an attribute x itself, however the class comes by it.
            if "x" in methods or any(each.lines_with("self.x") for each in methods.values()):
                return [("x", call)]
            maker = methods.get("__init__")
            fields = [key(each.target) for each in record.body if isinstance(each, ast.AnnAssign)]
            if not maker:
                return list(passed(call, fields).items())
            kept = {key(v): n.removeprefix("self.") for n, v, _ in assignments(maker.node.body)}
            given = passed(call, list(maker.parameters))
            return [(kept[each], value) for each, value in given.items() if each in kept]
        match lab.origin(file, name):
            case (_, ast.Assign(_, ast.Call(_, [_, names]) as made)):
                if called_name(made) == "namedtuple":
                    return list(passed(call, re.findall(r"\w+", ast.unparse(names))).items())
        return list(passed(call, []).items()) if called_name(call) in _RECORDS else []

    def _helper(self, call: ast.Call) -> Routine | None:
        return self._plan.usage.callee(self._routine, key(call.func))

    def _fields(self, value: ast.expr | None) -> list[tuple[str, ast.expr]]:
        """Of a dictionary or a record: the format that takes each item, and its value."""
        if isinstance(value, ast.Call) and called_name(value) != "dict":
            return [(f"{{}}.{name}", each) for name, each in self._record(value)]
        items: list[tuple[object, ast.expr]] = []
        if isinstance(value, ast.Dict):
            names = [getattr(each, "value", None) for each in value.keys]
            items += zip(names, value.values, strict=True)
        items += self._record(value) if isinstance(value, ast.Call) else []
        return [(f"{{}}[{n!r}]", each) for n, each in items if not {*"{}"} & {*repr(n)}]

    def _select(self, value: ast.expr) -> str | None:
        if len(known := self._values.get(key(value) or "?", [])) == 1 and self._fields(known[0]):
            value = known[0] or value
        if fields := self._fields(value):
            if {"{}['x']", "{}.x"} & dict(fields).keys() and not self._plan.matcher.axes:
                return "{}"
            options = fields
        elif self._plan.takes_vectors and is_list(value) and self._kind(value) is _Kind.POINT:
            return "{}"
        elif isinstance(value, ast.Tuple | ast.List) and self._kind(value) is not _Kind.INTERVAL:
            options = [(f"{{}}[{n}]", each) for n, each in enumerate(value.elts)]
        else:
            options = [("{}", value)]
        kinds = [self._kind(each) for _, each in options]
        # A sampler's answer is its whole history.
        if "states" in self._plan.signature.summary:
            at = kinds.index(_Kind.HISTORY) if _Kind.HISTORY in kinds else 0
            return options[at][0] if at else "{}"
        if _Kind.POINT in kinds:
            at = kinds.index(_Kind.POINT)
            axes = self._axes([each for _, each in options[at:]])
            if axes > 1 and fields:
                return _each_of(options[at : at + axes])
            if axes > 1:
                return "{}" if axes == len(options) else f"{{}}[{at}:{at + axes}]"
            return (
                "{}"
                if options[at][0] == "{}[0]" and isinstance(value, ast.Tuple)
                else options[at][0]
            )
        if _Kind.INTERVAL in kinds:
            return f"sum({options[kinds.index(_Kind.INTERVAL)][0]}) / 2"
        if _Kind.END in kinds:
            at = kinds.index(_Kind.END)
            both = kinds[at : at + 2] == [_Kind.END] * 2
            if both and fields:
                return f"sum({_each_of(options[at : at + 2])}) / 2"
            return f"sum({{}}[{at}:{at + 2}]) / 2" if both else options[at][0]
        if _Kind.HISTORY in kinds and self._holds_points(options[kinds.index(_Kind.HISTORY)][1]):
            return f"{options[kinds.index(_Kind.HISTORY)][0]}[-1]"
        return None

    def _axes(self, values: list[ast.expr]) -> int:
        """How many of the first are the coordinates of one point."""
        if not self._plan.matcher.in_coordinates:
            return 1
        count = 0
        for each in values:
            name = key(_unwrapped(each)).removeprefix("self.")
            if not COORDINATE.fullmatch(name.lower()) or self._kind(each) is not _Kind.POINT:
                break
            count += 1
        return count

    def _holds_points(self, history: ast.expr) -> bool:
        name = key(_unwrapped(history))
        added = (
            each.args[0]
            for each in self._own
            if isinstance(each, ast.Call) and each.args and isinstance(each.func, ast.Attribute)
            if each.func.attr == "append" and key(each.func.value) == name
        )
        return all(self._kind(each) is _Kind.POINT for each in added)

    def _kind(self, value: ast.expr | None, hops: int = _MAX_HOPS) -> _Kind:
        match value := value and _unwrapped(value):
            case None | ast.Constant() | ast.JoinedStr() | ast.Dict() | ast.Compare():
                return _Kind.OTHER
            case ast.Call():
                name = called_name(value)
                asks = name in self._functions or function_meaning(name) in FUNCTIONS
                return _Kind.OTHER if asks or name in _NOT_POINTS else _Kind.POINT
            case ast.Tuple(items) | ast.List(items):
                kinds = {self._kind(each, hops) for each in items}
                if kinds == {_Kind.END} and len(items) == 2:
                    return _Kind.INTERVAL
                return _Kind.POINT if kinds == {_Kind.POINT} else _Kind.OTHER
            case ast.BinOp(left, operator, right):
                kinds = {self._kind(each, hops) for each in (left, right)}
                length = kinds == {_Kind.END} and isinstance(operator, ast.Sub)
                text = isinstance(getattr(left, "value", None), str)
                return _Kind.OTHER if kinds == {_Kind.OTHER} or length or text else _Kind.POINT
            case ast.UnaryOp(_, operand):
                return self._kind(operand, hops)
        return self._kind_of_variable(key(value), hops) if key(value) else _Kind.POINT

    def _read_variable(self, name: str, hops: int) -> _Kind:
        short = name.rpartition(".")[2]
        if Use.HISTORY in self._uses[name]:
            return _Kind.HISTORY
        if Use.COUNTER in self._uses[name] or name == "self" or name in self._functions:
            return _Kind.OTHER
        if self._plan.matcher.on_interval and (short in self._ends or short in ("a", "b")):
            return _Kind.END
        if meaning(short) in ("count", "eps", "gap", "flag") or re.search("calls|evals", short):
            return _Kind.OTHER
        values = self._values.get(name, [])[:5] if hops else []
        kinds = {
            self._kind(each, hops - 1) for each in values if not isinstance(each, ast.Constant)
        }
        if kinds == {_Kind.END} and len(values) > 1:
            return _Kind.POINT
        if _Kind.END in kinds and (short == "l" or meaning(short) in ("a", "b")):
            return _Kind.END
        return _Kind.OTHER if kinds == {_Kind.OTHER} else _Kind.POINT

    def guess(self) -> str | None:
        """What a method that does not return its answer should return."""
        set_here = {name for name, uses in self._uses.items() if Use.CHANGED in uses}
        for shown in self._shown():
            points = [
                _unwrapped(each)
                for each in shown
                if self._kind(each) is _Kind.POINT
                and {key(n) for n in ast.walk(each)} & set_here
                and {n.id for n in ast.walk(each) if isinstance(n, ast.Name)} <= self._known()
            ]
            if points:
                return self._as_point(points)
        loops = [each for each in self._routine.node.body if isinstance(each, ast.While | ast.For)]
        tail = [
            each for each in self._routine.node.body if loops and each.lineno > loops[-1].lineno
        ]
        for name, _, _ in assignments(tail):
            if name and self._kind_of_variable(name, _MAX_HOPS) is _Kind.POINT:
                return name
        if self._plan.matcher.on_interval:
            ends = [n for n in sorted(set_here) if self._kind_of_variable(n, 1) is _Kind.END]
            return f"({ends[0]} + {ends[1]}) / 2" if len(ends) == 2 else None
        for call in (each for each in self._own if isinstance(each, ast.Call) and each.args):
            if called_name(call) in self._functions and key(call.args[0]) in set_here:
                return self._as_point(call.args)
        starts = {each.name for each in self._plan.inputs if each.parameter == "x0"}
        moved = [name for name in sorted(set_here) if name.removeprefix("self.") in starts]
        if len(moved) == self._plan.matcher.axes > 0:
            return f"[{', '.join(moved)}]"
        moved += [n for n in sorted(set_here) if meaning(n.removeprefix("self.")) == "x0"]
        return (
            moved[0] if moved and self._plan.takes_vectors and not self._plan.matcher.axes else None
        )

    def _known(self) -> set[str]:
        """The names that the function has at its end."""
        own = {each.id for each in self._routine.parts if isinstance(each, ast.Name)}
        return own | {*self._routine.parameters, *_WRAPPERS}

    def _as_point(self, values: list[ast.expr]) -> str:
        first = values[0]
        if isinstance(first, ast.Subscript) and key(first.value) and self._plan.takes_vectors:
            return ast.unparse(
                first if Use.HISTORY in self._uses[key(first.value)] else first.value
            )
        axes = self._axes(values)
        return ast.unparse(ast.List(values[:axes]) if axes > 1 else first)

    def _shown(self) -> Iterator[list[ast.expr]]:
        """What is printed or returned as text once the method has ended, call by call."""
        loops = [each for each in self._own if isinstance(each, ast.While | ast.For)]
        endings = (ast.Break, ast.Return)
        last = [n for n in self._own if isinstance(n, ast.If) and isinstance(n.body[-1], endings)]
        running = {part for loop in loops for part in ast.walk(loop)}
        running -= {part for each in last for part in ast.walk(each)}
        start = loops[0].lineno if loops else 0
        for node in self._own + self._after:
            prints = isinstance(node, ast.Call) and called_name(node) in ("print", "display")
            late = node not in running and getattr(node, "lineno", 0) > start
            if late and (prints or isinstance(node, ast.Return)):
                yield list(_in_text(node))


def _each_of(fields: list[tuple[str, ast.expr]]) -> str:
    return f"(lambda r: [{', '.join(taken.format('r') for taken, _ in fields)}])({{}})"


def _in_text(node: ast.AST) -> Iterator[ast.expr]:
    match node:
        case ast.Call(_, parts) if called_name(node) in ("print", "display", "format"):
            pass
        case ast.JoinedStr(parts) | ast.Tuple(parts):
            pass
        case ast.FormattedValue(part) | ast.Starred(part) | ast.Return(ast.expr() as part):
            parts = [part]
        case ast.BinOp(left, _, right) if any(_is_text(each) for each in ast.walk(node)):
            parts = [left, right]
        case _:
            yield from [node] if isinstance(node, ast.expr) else []
            return
    for each in parts:
        yield from _in_text(each)


def _is_text(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _unwrapped(value: ast.expr) -> ast.expr:
    match value:
        case ast.Call(ast.Attribute(inner, "copy" | "tolist"), []):
            return _unwrapped(inner)
        case ast.Call(_, [inner, *_]) if called_name(value) in _WRAPPERS:
            return _unwrapped(inner)
    return value
