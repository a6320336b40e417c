"""What a call gives. Of a library it knows the usual ways to respell a formula or a loop."""

import cmath
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import accumulate, chain, count, repeat, takewhile

from worker.similarity.symbolic.symbols import INFINITY, SIZE, operate, spelt, unknown, whole
from worker.similarity.symbolic.trail import Trail
from worker.similarity.symbolic.values import (
    Array,
    Function,
    Library,
    Record,
    Value,
    items,
    key_of,
    number,
    position,
    truth,
)

_OPERATORS = dict.fromkeys(("dot", "matmul", "inner", "vdot", "outer", "multiply", "mul"), "Mult")
_OPERATORS |= {"add": "Add", "subtract": "Sub", "divide": "Div", "pow": "Pow", "power": "Pow"}
_SYNONYMS = {"fabs": "abs", "absolute": "abs", "identity": "eye", "fsum": "sum", "tuple": "list"}
_SYNONYMS |= {"float64": "float", "double": "float", "maximum": "max", "minimum": "min"}
_SYNONYMS |= {"deque": "list", "amax": "max", "amin": "min", "diagonal": "diag"}
_SYNONYMS |= dict.fromkeys(("vstack", "hstack", "column_stack"), "concatenate")
_UNCHANGED = {"array", "asarray", "astype", "copy", "deepcopy", "float", "int", "tolist", "item"}
_UNCHANGED |= {"reshape", "ravel", "flatten", "atleast_1d", "squeeze", "matrix", "asmatrix", "mat"}
_CONSTANTS = {"zeros": 0j, "zeros_like": 0j, "empty": 0j, "empty_like": 0j}
_CONSTANTS |= {"ones": 1 + 0j, "ones_like": 1 + 0j, "eye": 1 + 0j}


def call(called: Value, given: list[Value], keywords: dict[str, Value], trail: Trail) -> Value:
    trail.step(1 + len(given))
    match called:
        case Function():
            return called.read(given, keywords)
        case Record(declared=None):
            return call(called.member("__call__"), given, keywords, trail)
        case Record(declared=list(declared)):
            made = Record({}, called)
            if "__init__" in called.fields:
                call(made.member("__init__"), given, keywords, trail)
                return made
            fields = dict(zip(declared, given, strict=False)) | keywords
            trail.step(len(declared))
            made.fields = {name: fields.get(name, called.fields.get(name)) for name in declared}
            if "__post_init__" in called.fields:
                call(made.member("__post_init__"), [], {}, trail)
            return made
        case Library():
            name, given = _SYNONYMS.get(called.name, called.name), [*called.bound, *given]
            result = NotImplemented
            if not given or not isinstance(given[0], complex):
                result = _on_containers(name, given, keywords, trail)
            if result is NotImplemented:
                result = _on_sequences(name, given, keywords, trail)
            return (
                _on_formulas(name, given, keywords, trail) if result is NotImplemented else result
            )
    return trail.ask(*(number(each, trail) for each in (called, *given)))


def _on_containers(
    name: str, given: list[Value], keywords: dict[str, Value], trail: Trail
) -> Value:
    match name, *given:
        case "append", list(values), value:
            values.append(value)
        case "extend", list(values), more:
            values.extend(list(items(more, trail)))
        case "insert", list(values), place, value:
            place = position(place, values)
            values.insert(len(values) if place is None else place, value)
        case "reverse", list(values):
            values.reverse()
        case "sort", list(values):
            values[:] = _ordered(values, keywords, trail)
        case "sorted", values:
            return _ordered(values, keywords, trail)
        case "pop" | "popleft", list(values), *place if values:
            return values.pop(0 if place == [0] or name == "popleft" else -1)
        case "update", dict(table), *more:
            table |= (more[0] if more and isinstance(more[0], dict) else {}) | keywords
        case "get", dict(table), key, *default:
            return table.get(key_of(key, trail), default[0] if default else None)
        case "setdefault", dict(table), key, value:
            return table.setdefault(key_of(key, trail), value)
        case "values", dict(table):
            return list(items(list(table.values()), trail))
        case "items", dict(table):
            return [[key, table[key]] for key in items(table, trail)]
        case "dict" | "copy", dict(table):
            return {key: table[key] for key in items(table, trail)} | keywords
        case ("dict",):
            return keywords
        case ("SimpleNamespace",):
            return Record(keywords)
        case "namedtuple", _, names:
            names = names[:200].replace(",", " ").split() if isinstance(names, str) else names
            return Record({}, declared=[e for e in items(names, trail) if isinstance(e, str)])
        case "replace" | "_replace", Record(fields) as record:
            return replace(record, fields=fields | keywords)
        case "partial", Function() as function, *first:
            defaults = function.defaults | keywords
            return replace(function, bound=(*function.bound, *first), defaults=defaults)
        case ("auto",):
            return f"member {trail.site[1].lineno}"
        case "float", str(text) if "inf" in text[:4].lower():
            return -INFINITY if text[0] == "-" else INFINITY
        case _:
            return NotImplemented
    return None


def _on_sequences(name: str, given: list[Value], keywords: dict[str, Value], trail: Trail) -> Value:
    match name, *given:
        case "range", _, *_:
            return _range([number(each, trail) for each in given], trail)
        case "count", *start:
            return (number(start[0] if start else 0j, trail) + k for k in count())
        case "len" | "size" | "shape", values:
            return complex(len(values)) if isinstance(values, list | dict) else SIZE
        case "lru_cache" | "cache", *wrapped:
            # Its first call may only set the size.
            ready = wrapped and wrapped[0] is not None and whole(wrapped[0]) is None
            return Library("cached", (wrapped[0], {})) if ready else Library(name)
        case "cached", function, dict(known), *arguments:
            if (key := number(arguments, trail)) not in known:
                known[key] = call(function, arguments, keywords, trail)
            return known[key]
        case "repeat", value:
            return repeat(value)
        case "chain", *sources:
            return chain(*(items(each, trail) for each in sources))
        case "filter" | "takewhile", test, values:
            keep = filter if name == "filter" else takewhile
            return keep(lambda e: truth(call(test, [e], {}, trail), trail), items(values, trail))
        case "accumulate", values, step:
            initial = keywords.get("initial")
            return accumulate(
                items(values, trail), lambda *two: call(step, [*two], {}, trail), initial=initial
            )
        case "list" | "reversed", values:
            if isinstance(values, complex):
                return values
            return list(items(values, trail))[:: 1 if name == "list" else -1]
        case "iter", values:
            return items(values, trail)
        case "next", values, *_:
            return next(items(values, trail), None)
        case "zip", *sources:
            return map(list, zip(*(items(each, trail) for each in sources), strict=False))
        case "islice", values, stop:
            limit = _range([number(stop, trail)], trail)
            return (each for _, each in zip(limit, items(values, trail), strict=False))
        case "enumerate", values, *start:
            first = number(start[0] if start else keywords.get("start", 0j), trail)
            return ([first + k, each] for k, each in enumerate(items(values, trail)))
        case "map", function, *sources:
            rows = zip(*(items(each, trail) for each in sources), strict=False)
            return (call(function, list(row), {}, trail) for row in rows)
        case "any" | "all", values:
            return (any if name == "any" else all)(truth(e, trail) for e in items(values, trail))
        case "bool", value:
            return truth(value, trail)
        case "where", test, first, second:
            return first if truth(test, trail) else second
        case "clip", value, lower, upper:
            raised = _extreme("max", [value, lower], None, trail)
            return _extreme("min", [raised, upper], None, trail)
        case "min" | "max", *values:
            values = list(items(values[0], trail)) if len(values) == 1 else values
            if len(values) > 1:
                return _extreme(name, values, keywords.get("key"), trail)
    return NotImplemented


def _range(bounds: list[complex], trail: Trail) -> Iterator[complex]:
    """Asks what `while k < stop` would. A loop over components has one turn."""
    start, stop, stride = (*([0j] if len(bounds) == 1 else []), *bounds, 1 + 0j)[:3]
    if SIZE.imag in (start.imag, stop.imag):
        yield start
        return
    site = trail.site
    while True:
        trail.site = site
        if not trail.holds("Lt" if stride.real > 0 else "Gt", start, stop):
            return
        yield start
        start += stride


def _extreme(name: str, values: list[Value], key: Value, trail: Trail) -> Value:
    """Asks what the `if` that can replace it would."""

    def rank(value: Value) -> complex:
        value = value if key is None else call(key, [value], {}, trail)
        return number(value[0] if isinstance(value, list) and value else value, trail)

    (best, lead), *rest = ((each, rank(each)) for each in values)
    file, node, caller = trail.site
    for k, (each, height) in enumerate(rest):
        trail.site = file, node, (caller, k)
        if trail.holds("Lt" if name == "min" else "Gt", height, lead):
            best, lead = each, height
    return best


def _ordered(values: Value, keywords: dict[str, Value], trail: Trail) -> list[Value]:
    key, name = keywords.get("key"), "max" if keywords.get("reverse") else "min"
    rest = [[e if key is None else call(key, [e], {}, trail), e] for e in items(values, trail)]
    ordered = []
    while rest:
        trail.step(len(rest))
        best = _extreme(name, rest, None, trail)
        rest = [each for each in rest if each is not best]
        ordered.append(best[1])
    return ordered


def _on_formulas(name: str, given: list[Value], keywords: dict[str, Value], trail: Trail) -> Value:
    if name in ("print", "format"):
        return None
    if name in ("transpose", "diag") and given:
        return given[0]
    if name == "full" and given:
        return given[-1]
    if name in _UNCHANGED and given:
        if isinstance(first := given[0], complex):
            trail.note("conversion", f"{name} {spelt(first)} {len(given) + len(keywords)}")
        if not isinstance(first, list | Iterator):
            return first
        stays = isinstance(first, Array) and name != "tolist"
        return (Array if stays or name in ("array", "asarray") else list)(items(first, trail))
    if name not in _OPERATORS and name not in ("sqrt", "square", "sum"):
        trail.note("library", name)
    if name in _CONSTANTS:
        return _CONSTANTS[name]
    if name in ("sum", "mean") and given:
        terms = [number(each, trail) for each in items(given[0], trail)]
        total = reduce(lambda left, right: operate("Add", left, right), terms, 0j)
        return trail.note_formula(total) / (max(len(terms), 1) if name == "mean" else 1)
    numbers: list[Value] = [number(each, trail) for each in given]
    match name, *numbers:
        case _, left, right if name in _OPERATORS:
            result = operate(_OPERATORS[name], left, right)
        case "sqrt", value:
            result = operate("Pow", value, 0.5)
        case "square", value:
            result = operate("Mult", value, value)
        case ("abs" | "norm", value) | ("norm", value, 2):
            result = -value if value.real < 0 else value
        case "inv", matrix:
            result = operate("Div", 1 + 0j, matrix)
        case "solve", matrix, vector:
            result = operate("Div", vector, matrix)
        case "isinf" | "isfinite", value if not value.imag:
            return (abs(value) == INFINITY) == (name == "isinf")
        case "log", value if value:
            result = cmath.log(value)
        case _:
            result = unknown(name, *numbers)
    return trail.note_formula(result)
