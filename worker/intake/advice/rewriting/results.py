"""Finds the answer in what a method returns."""

import ast
import re

from worker.intake.advice.fitting.lab import Routine, assignments, is_generator, key
from worker.intake.advice.fitting.meanings import meaning, spelt
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.fitting.shapes import is_list
from worker.intake.advice.fitting.usage import passed
from worker.intake.advice.rewriting.readings import unpacked_as
from worker.intake.advice.rewriting.variables import Kind, Variables, unwrapped
from worker.intake.selection.statements import called_name

_RECORDS = ("dict", "SimpleNamespace", "OptimizeResult")
_MAX_HOPS = 3
_OF_POINT = re.compile(r"x(m|min|opt|best|star|res)\w*|(min|best|opt)x|argmin|\w*(point|toch?k)\w*")
_OF_VALUE = re.compile(r"[fy](m|min|opt|best|star|s|x)?|(min|best|opt)?(y|val|value)s?|znach\w*")


class Results:
    def __init__(self, plan: Plan, routine: Routine) -> None:
        self._plan, self._routine = plan, routine
        self._variables = Variables(plan, routine)
        self.returns = self._variables.returns

    def selector(self, hops: int = _MAX_HOPS) -> str | None:
        """A format that takes the answer from the call, or None if it is not returned."""
        if is_generator(self._routine.node):
            yields = [each.value for each in self._variables.own if isinstance(each, ast.Yield)]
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

    def _as_record(self, value: ast.expr) -> ast.expr:
        """The dictionary or record that a name stands for, if it does."""
        known = self._variables.values.get(key(value) or "?", [])
        return known[0] if len(known) == 1 and known[0] and self._fields(known[0]) else value

    def _opened(self, options: list[tuple[str, ast.expr]]) -> list[tuple[str, ast.expr]]:
        """With the fields of each record that stands among them, as in `return {...}, table`."""
        return [
            (inner.format(outer), each)
            for outer, value in options
            for inner, each in self._fields(self._as_record(value)) or [("{}", value)]
        ]

    def _likeness(self, taken: str, value: ast.expr) -> int:
        """Whether its names, in the method and in the student's own call, are those of a point."""
        value = unwrapped(value)
        names = [key(value.value if isinstance(value, ast.Subscript) else value)]
        names += re.findall(r"\w+", taken)[-1:]
        if place := re.fullmatch(r"\{\}\[(\d+)\]", taken):
            names += unpacked_as(self._plan.lab, self._routine)[int(place[1]) :][:1]
        words = [spelt(each.rpartition(".")[2]) for each in names]
        points = sum(meaning(each) == "x0" or bool(_OF_POINT.fullmatch(each)) for each in words)
        # Of coordinates the first is wanted, whatever the others are called.
        if self._plan.matcher.in_coordinates:
            return -any(_OF_VALUE.fullmatch(each) and each[0] != "y" for each in words)
        return points - sum(bool(_OF_VALUE.fullmatch(each)) for each in words)

    def _select(self, value: ast.expr) -> str | None:
        value = self._as_record(value)
        if fields := self._fields(value):
            if {"{}['x']", "{}.x"} & dict(fields).keys() and not self._plan.matcher.axes:
                return "{}"
            options = fields
        elif (
            self._plan.takes_vectors
            and is_list(value)
            and self._variables.kind(value) is Kind.POINT
        ):
            return "{}"
        elif (
            isinstance(value, ast.Tuple | ast.List)
            and self._variables.kind(value) is not Kind.INTERVAL
        ):
            options = [(f"{{}}[{n}]", each) for n, each in enumerate(value.elts)]
        else:
            options = [("{}", value)]
        if (opened := self._opened(options)) != options:
            options = fields = opened
        kinds = [self._variables.kind(each) for _, each in options]
        # A sampler's answer is its whole history.
        if "states" in self._plan.signature.summary:
            at = kinds.index(Kind.HISTORY) if Kind.HISTORY in kinds else 0
            return options[at][0] if at else "{}"
        if Kind.POINT in kinds:
            points = [n for n, each in enumerate(kinds) if each is Kind.POINT]
            at = max(points, key=lambda n: self._likeness(*options[n]))
            axes = self._variables.axes([each for _, each in options[at:]])
            if axes > 1 and fields:
                return _each_of(options[at : at + axes])
            if axes > 1:
                return "{}" if axes == len(options) else f"{{}}[{at}:{at + axes}]"
            return (
                "{}"
                if options[at][0] == "{}[0]" and isinstance(value, ast.Tuple)
                else options[at][0]
            )
        if Kind.INTERVAL in kinds:
            return f"sum({options[kinds.index(Kind.INTERVAL)][0]}) / 2"
        if Kind.END in kinds:
            at = kinds.index(Kind.END)
            both = kinds[at : at + 2] == [Kind.END] * 2
            if both and fields:
                return f"sum({_each_of(options[at : at + 2])}) / 2"
            return f"sum({{}}[{at}:{at + 2}]) / 2" if both else options[at][0]
        if Kind.HISTORY in kinds and self._holds_points(options[kinds.index(Kind.HISTORY)][1]):
            return f"{options[kinds.index(Kind.HISTORY)][0]}[-1]"
        return None

    def _holds_points(self, history: ast.expr) -> bool:
        name = self._variables.made_from(key(unwrapped(history)))
        added = (
            each.args[0]
            for each in self._variables.own
            if isinstance(each, ast.Call) and each.args and isinstance(each.func, ast.Attribute)
            if each.func.attr == "append" and key(each.func.value) == name
        )
        return all(self._variables.kind(each) is Kind.POINT for each in added)


def _each_of(fields: list[tuple[str, ast.expr]]) -> str:
    return f"(lambda r: [{', '.join(taken.format('r') for taken, _ in fields)}])({{}})"
