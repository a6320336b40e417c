"""What a method should return, when its answer cannot be taken from its result."""

import ast
from collections.abc import Iterator

from worker.intake.advice.fitting.lab import assignments, key
from worker.intake.advice.fitting.meanings import meaning
from worker.intake.advice.fitting.plan import Plan
from worker.intake.advice.fitting.scripts import following
from worker.intake.advice.fitting.usage import Use
from worker.intake.advice.rewriting.readings import printed_cells
from worker.intake.advice.rewriting.variables import WRAPPERS, Kind, Variables, unwrapped
from worker.intake.selection.statements import called_name


class Guess:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._routine = plan, plan.routine
        self._variables = Variables(plan, plan.routine)
        after = following(plan.lab, plan.routine) if plan.routine.is_script else []
        self._after = [part for each in after for part in ast.walk(each)]

    def answer(self) -> str | None:
        set_here = {name for name, uses in self._variables.uses.items() if Use.CHANGED in uses}
        for shown in [*self._shown(), printed_cells(self._plan.lab, self._routine)]:
            points = [
                unwrapped(each)
                for each in shown
                if self._variables.kind(each) is Kind.POINT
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
            if name and self._variables.kind_of(name) is Kind.POINT:
                return name
        if "middle" in self._plan.matcher.task:
            return self._vertex(loops, set_here)
        if self._plan.matcher.on_interval:
            ends = [n for n in sorted(set_here) if self._variables.kind_of(n, 1) is Kind.END]
            return f"({ends[0]} + {ends[1]}) / 2" if len(ends) == 2 else None
        for call in (
            each for each in self._variables.own if isinstance(each, ast.Call) and each.args
        ):
            if called_name(call) in self._variables.functions and key(call.args[0]) in set_here:
                return self._as_point(call.args)
        starts = {each.name for each in self._plan.inputs if each.parameter == "x0"}
        moved = [name for name in sorted(set_here) if name.removeprefix("self.") in starts]
        if len(moved) == self._plan.matcher.axes > 0:
            return f"[{', '.join(moved)}]"
        moved += [n for n in sorted(set_here) if meaning(n.removeprefix("self.")) == "x0"]
        return (
            moved[0] if moved and self._plan.takes_vectors and not self._plan.matcher.axes else None
        )

    def _vertex(self, loops: list[ast.While | ast.For], set_here: set[str]) -> str | None:
        """One end of a parabola's bracket may never move, so its midpoint is no answer."""
        given = {each.name: each.parameter for each in self._plan.inputs}
        calls = (n for each in loops for n in ast.walk(each) if isinstance(n, ast.Call) and n.args)
        asked = [key(n.args[0]) for n in calls if called_name(n) in self._variables.functions]
        middles = [name for name, parameter in given.items() if parameter == "x2"]
        found = [name for name in asked if not given.get(name)] + middles
        return next((name for name in found if name in set_here), None)

    def _known(self) -> set[str]:
        """The names that the function has at its end."""
        own = {each.id for each in self._routine.parts if isinstance(each, ast.Name)}
        return own | {*self._routine.parameters, *WRAPPERS}

    def _as_point(self, values: list[ast.expr]) -> str:
        first = values[0]
        if isinstance(first, ast.Subscript) and key(first.value) and self._plan.takes_vectors:
            return ast.unparse(
                first if Use.HISTORY in self._variables.uses[key(first.value)] else first.value
            )
        axes = self._variables.axes(values)
        return ast.unparse(ast.List(values[:axes]) if axes > 1 else first)

    def _shown(self) -> Iterator[list[ast.expr]]:
        """What is printed or returned as text once the method has ended, call by call."""
        loops = [each for each in self._variables.own if isinstance(each, ast.While | ast.For)]
        endings = (ast.Break, ast.Return)
        last = [
            n
            for n in self._variables.own
            if isinstance(n, ast.If) and isinstance(n.body[-1], endings)
        ]
        running = {part for loop in loops for part in ast.walk(loop)}
        running -= {part for each in last for part in ast.walk(each)}
        start = loops[0].lineno if loops else 0
        for node in self._variables.own + self._after:
            prints = isinstance(node, ast.Call) and called_name(node) in ("print", "display")
            late = node not in running and getattr(node, "lineno", 0) > start
            if late and (prints or isinstance(node, ast.Return)):
                yield list(_in_text(node))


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
