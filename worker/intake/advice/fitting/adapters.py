"""Writes one of the task's arguments in the form that the student's code expects."""

import ast
import re
from collections.abc import Collection

from worker.intake.advice.fitting.evidence import Input
from worker.intake.advice.fitting.lab import key
from worker.intake.advice.fitting.meanings import COORDINATE, function_meaning, spelt
from worker.intake.advice.fitting.shapes import (
    Shape,
    is_list,
    is_numpy_matrix,
    result,
    returned,
    shape_of,
    taken_apart,
)
from worker.intake.advice.fitting.usage import Use

OBSERVED = re.compile(r"(data)?([xyt])(data|s|obs|vals|values|arr|exp|meas\w*|points)?")
"""The name of the data of a fit."""


def as_point(each: Input, parameter: str) -> str:
    """A list is not an array: its `x[:]` is a copy, and its `+` joins."""
    text = parameter
    if shape_of(each.sample) is Shape.COLUMN:
        text += ".reshape(-1, 1)"
    if is_numpy_matrix(each.sample):
        return f"np.matrix({text})"
    return f"{text}.tolist()" if is_list(each.sample) and Use.ARRAY not in each.uses else text


def takes(each: Input) -> list[str]:
    source = each.own.source
    if source and not source.node.args.vararg:
        return list(source.parameters)
    return ["x", "y"] if Use.SPREAD in each.uses else ["x"]


def coordinates(each: Input) -> list[int]:
    """The places of the function's parameters that make up the point."""
    names = takes(each)
    found = [n for n, name in enumerate(names) if COORDINATE.fullmatch(name.lower())]
    return found or [n for n, name in enumerate(names) if function_meaning(name) != "f"][:1] or [0]


def as_function(each: Input, value: str, places: list[int]) -> str:
    """`value` has `{0}` for the point."""
    count = len(takes(each))
    if count == 1:
        plain = re.fullmatch(r"(\w+)\(\{0\}\)", value)
        return plain[1] if plain else f"lambda x: {value.format('x')}"
    if len(places) > 1:
        point = "p" if len(places) == count else f"p[{places[0]}:{places[-1] + 1}]"
        return f"lambda *p: {value.format(point)}"
    return f"lambda *p, **_: {value.format(f'p[{places[0]}]')}"


def as_value(each: Input, parameter: str, task: Collection[str], first: int) -> str | None:
    """What the student's own function returns, from the task's. None if no formula gives it.

    `first` is the number of the first coordinate in the student's names.
    """
    call, source = f"{parameter}({{0}})", each.own.source
    shape, value = returned(source), result(source) if source else None
    items = value.elts if isinstance(value, ast.Tuple | ast.List) else []
    if shape is Shape.TOGETHER and "grad" in task:
        names = ("f", "grad", "hess")[: len(items)]
        return f"({', '.join(f'{n}({{0}})' if n in task else '0.0' for n in names)})"
    if isinstance(value, ast.Dict) or (parameter == "cons" and shape is Shape.NUMBER):
        return None
    if parameter == "hess" and shape in (Shape.NUMBER, Shape.UNKNOWN):
        if entry := _entry(each.name, takes(each), first):
            return f"{call}[{entry[0]}, {entry[1]}]"
        return None if shape is Shape.NUMBER else call
    if parameter == "hess" and shape is Shape.VECTOR and items:
        entries = [_entry(key(item), takes(each), first) for item in items]
        if known := [each for each in entries if each] if all(entries) else []:
            return f"{call}[{[i for i, _ in known]}, {[j for _, j in known]}]"
        return f"{call}.ravel()" if len(items) == 4 else None
    if parameter in ("f", "energy"):
        return call
    call += ".reshape(-1, 1)" * (shape is Shape.COLUMN)
    call = f"(-{call})" if spelt(each.name).startswith("anti") else call
    if is_numpy_matrix(value):
        return f"np.matrix({call})"
    return f"{call}.tolist()" if is_list(value) else call


def _entry(name: str, variables: list[str], first: int) -> tuple[int, int] | None:
    """Of the Hessian, from a name such as `fxy`, `h12` or `d2f_dx2`."""
    word = spelt(re.sub(r"x(\d)_2$", r"x\1x\1", name))
    if found := re.search(r"([xyz])d?([xyz])$", word):
        return "xyz".index(found[1]), "xyz".index(found[2])
    if found := re.search(r"(\d)(?:d?x)?(\d)$", word.removeprefix("d2")):
        return int(found[1]) - first, int(found[2]) - first
    if "y" in variables and (found := re.search(r"([xyz])2$|d([xyz])$", word)):
        return "xyz".index(found[1] or found[2]), "xyz".index(found[1] or found[2])
    found = re.search(r"x(\d)$", word)
    return (int(found[1]) - first, int(found[1]) - first) if found else None


def as_model(each: Input, parameter: str) -> tuple[str, bool] | None:
    """For a function of data and parameters, and whether it is a model of one column of data.

    With the row numbers for that column and zeros for the observations, the model is the residual.
    """
    names, source = takes(each), each.own.source
    apart = {key(node) for node in taken_apart(source)} if source else set()
    data = [n for n, name in enumerate(names) if OBSERVED.fullmatch(spelt(name))]
    places = [n for n, name in enumerate(names) if name in apart]
    places = places[:1] or [n for n in range(len(names)) if n not in data]
    if not source and len(names) > 1:
        return None
    if not places or len(places) == len(names):
        return None
    is_model = len(names) - len(places) == 1 and not spelt(each.name).startswith(("res", "nev"))
    column = next(n for n in range(len(names)) if n not in places)
    rows = f"[np.int_(p[{column}])]" if is_model else ""
    return as_function(each, f"{parameter}({{0}}){rows}", places), is_model
