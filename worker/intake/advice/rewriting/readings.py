"""What the student's own run does with a method's result."""

import ast
from collections.abc import Iterator

from worker.intake.advice.fitting.lab import Lab, Routine, key
from worker.intake.selection.statements import called_name

_MAX_CALLS = 10


def unpacked_as(lab: Lab, routine: Routine) -> list[str]:
    """The names in `value, point = method(...)`."""
    tuples = (each for _, each in _targets(lab, routine) if isinstance(each, ast.Tuple))
    return next(([key(name) for name in each.elts] for each in tuples), [])


def printed_cells(lab: Lab, routine: Routine) -> list[ast.expr]:
    """What the method puts in those columns of its table that the student's run prints from."""
    cells = dict(_cells(routine))
    found = []
    for file, target in _targets(lab, routine) if cells else ():
        tables = {key(each) for each in ast.walk(target)} - {""}
        calls = (call for home, _, call in lab.calls.get("print", []) if home == file)
        for part in (part for call in calls for each in call.args for part in ast.walk(each)):
            match part:
                case ast.Attribute(table, column) | ast.Subscript(table, ast.Constant(str(column))):
                    if column in cells and tables & {key(each) for each in ast.walk(table)}:
                        found.append(cells[column])
    return found


def _targets(lab: Lab, routine: Routine) -> Iterator[tuple[str, ast.expr]]:
    for file, statement, call in lab.calls.get(routine.name, [])[:_MAX_CALLS]:
        for node in () if routine.holds(file, call.lineno) else ast.walk(statement):
            if isinstance(node, ast.Assign) and node.value is call:
                yield file, node.targets[0]


def _cells(routine: Routine) -> Iterator[tuple[str, ast.expr]]:
    calls = [each for each in routine.parts if isinstance(each, ast.Call)]
    headings = (k.value for each in calls for k in each.keywords if k.arg == "columns")
    columns: list[ast.expr] = getattr(next(headings, None), "elts", [])
    for row in (each.args[0] for each in calls if called_name(each) == "append" and each.args):
        names = row.keys if isinstance(row, ast.Dict) else columns
        values = row.values if isinstance(row, ast.Dict) else getattr(row, "elts", [])
        if len(names) == len(values) and not any(isinstance(n, ast.Starred) for n in values):
            for name, value in zip(names, values, strict=True):
                if isinstance(name, ast.Constant):
                    yield str(name.value), value
