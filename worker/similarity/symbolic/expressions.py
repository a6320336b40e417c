"""The value of an expression, and the binding of a target to one."""

import ast
from collections.abc import Callable, Iterator, Sequence

from worker.similarity.symbolic.library import call
from worker.similarity.symbolic.symbols import INFINITY, SIZE, operate, symbol, unknown, whole
from worker.similarity.symbolic.trail import Trail
from worker.similarity.symbolic.values import (
    LONGEST_NAME,
    Function,
    Library,
    Record,
    Scope,
    Value,
    items,
    key_of,
    number,
    position,
    truth,
)


def value_of(node: ast.expr, scope: Scope) -> Value:
    trail = scope.trail
    trail.step()
    if isinstance(node, ast.Name):  # Half of all nodes, and `match` is slow.
        names = scope.holder(node.id)
        return names[node.id] if node.id in names else Library(node.id[:LONGEST_NAME])
    match node:
        case ast.BinOp(left, operator, right):
            before = len(met := trail.legs[-1].met)
            sides = value_of(left, scope), value_of(right, scope)
            if isinstance(left, ast.Constant) and whole(sides[1]) is not None:
                del met[before:]  # 10**-8 is 1e-8, and 3 / 2 is 1.5.
            return combined(type(operator).__name__, *sides, scope.at(node))
        case ast.Constant(value):
            if isinstance(value, bool) or not isinstance(value, int | float):
                return value if isinstance(value, bool | str) else None
            return scope.at(node).note_value(complex(min(value, INFINITY.real)))
        case ast.Call(function, arguments, keywords):
            called, given = value_of(function, scope), _listed(arguments, scope)
            named: dict[str, Value] = {}
            for keyword in keywords:
                value = value_of(keyword.value, scope)
                if keyword.arg or isinstance(value, dict):
                    named |= {keyword.arg: value} if keyword.arg else value
            return call(called, given, named, scope.at(node))
        case ast.Attribute(owner, name):
            return _attribute(value_of(owner, scope), name, scope.at(node))
        case ast.Compare(left, operators, others):
            first = value_of(left, scope)
            for relation, other in zip(operators, others, strict=True):
                second = value_of(other, scope)
                if not _compared(type(relation).__name__, first, second, scope.at(other)):
                    return False
                first = second
            return True
        case ast.Tuple(parts) | ast.List(parts) | ast.Set(parts):
            return _listed(parts, scope)
        case ast.UnaryOp(ast.Not(), operand):
            return not holds(operand, scope)
        case ast.UnaryOp(sign, operand):
            value = number(value_of(operand, scope), trail)
            return -value if isinstance(sign, ast.USub) else value
        case ast.Subscript(owner, index):
            return _part(value_of(owner, scope), value_of(index, scope), trail)
        case ast.Slice(lower, upper, stride):
            return slice(*(e and whole(value_of(e, scope)) for e in (lower, upper, stride)))
        case ast.BoolOp(joint, [*earlier, last]):
            for each in earlier:
                value = value_of(each, scope)
                if truth(value, scope.at(each)) == isinstance(joint, ast.Or):
                    return value
            return value_of(last, scope)
        case ast.IfExp(test, body, orelse):
            return value_of(body if holds(test, scope) else orelse, scope)
        case ast.NamedExpr(target, source):
            bind(target, value := value_of(source, scope), scope)
            return value
        case ast.Lambda(parameters, body):
            return function_of(parameters, scope, lambda inner: value_of(body, inner))
        case ast.Dict(keys, values):
            trail.step(len(keys))
            pairs = ((k, v) for k, v in zip(keys, values, strict=True) if k)
            return {key_of(value_of(k, scope), trail): value_of(v, scope) for k, v in pairs}
        case ast.ListComp(part, loops) | ast.GeneratorExp(part, loops):
            made = (value_of(part, each) for each in _turns(loops, scope.inner(scope.caller)))
            return list(made) if isinstance(node, ast.ListComp) else made
    return symbol(type(node).__name__)


def holds(test: ast.expr, scope: Scope) -> bool:
    value = value_of(test, scope)
    # `while 1` is `while True`.
    return bool(value) if isinstance(test, ast.Constant) else truth(value, scope.at(test))


def combined(operator: str, left: Value, right: Value, trail: Trail) -> Value:
    if operator == "Add" and isinstance(left, list) and isinstance(right, list):
        return [*items(left, trail), *items(right, trail)]
    if operator == "Mult" and isinstance(left, list) and (times := whole(right)) and left:
        return [each for _ in range(times) for each in items(left, trail)]
    left, right = number(left, trail), number(right, trail)
    result = operate(operator, left, right)
    if operator in ("Mult", "Div") and result.imag and not (left.imag and right.imag):
        return result  # The constant is noted already, and could as well stand elsewhere.
    if operator in ("Add", "Sub") and whole(result) is not None:
        return result  # Counting, which `range` does unseen.
    return trail.note_value(result)


def bind(target: ast.expr, value: Value, scope: Scope) -> None:
    scope.trail.step()
    match target:
        case ast.Name(name):
            (scope.holder(name) if name in scope.outer else scope.names)[name] = value
        case ast.Tuple(targets) | ast.List(targets):
            parts = list(items(value, scope.trail))
            if len(parts) != len(targets):
                joined = number(parts, scope.trail)
                parts = [unknown(f"part {k}", joined) for k in range(len(targets))]
            for each, part in zip(targets, parts, strict=True):
                bind(each, part, scope)
        case ast.Attribute(owner, name):
            if isinstance(record := value_of(owner, scope), Record):
                record.fields[name] = value
        case ast.Subscript(owner, index):
            held, key = value_of(owner, scope), value_of(index, scope)
            if isinstance(held, dict):
                held[key_of(key, scope.trail)] = value
            elif isinstance(held, list) and (place := position(key, held)) is not None:
                held[place] = value
            elif isinstance(held, list) and isinstance(key, slice):
                held[key.start : key.stop] = list(items(value, scope.trail))
            elif key is not False:  # A mask that does not hold.
                bind(owner, value, scope)


def function_of(
    parameters: ast.arguments,
    scope: Scope,
    body: Callable[[Scope], Value],
    decorators: tuple[str, ...] = (),
) -> Function:
    names = (parameters.posonlyargs + parameters.args)[::-1]
    scope.trail.step(len(names) + len(parameters.kwonlyargs) + len(decorators))
    pairs = [
        *zip(names, parameters.defaults[::-1], strict=False),
        *zip(parameters.kwonlyargs, parameters.kw_defaults, strict=True),
    ]
    defaults = {name.arg: value_of(value, scope) for name, value in pairs if value}
    return Function(parameters, defaults, scope, body, decorators)


def _listed(parts: Sequence[ast.expr], scope: Scope) -> list[Value]:
    values: list[Value] = []
    for part in parts:
        if isinstance(part, ast.Starred):
            values += items(value_of(part.value, scope), scope.trail)
        else:
            values.append(value_of(part, scope))
    return values


def _turns(loops: Sequence[ast.comprehension], scope: Scope) -> Iterator[Scope]:
    if not loops:
        yield scope
        return
    for each in items(value_of(loops[0].iter, scope), scope.trail):
        bind(loops[0].target, each, scope)
        if all(holds(test, scope) for test in loops[0].ifs):
            yield from _turns(loops[1:], scope)


def _attribute(owner: Value, name: str, trail: Trail) -> Value:
    if isinstance(owner, Library):
        return INFINITY if name == "inf" else Library(name[:LONGEST_NAME])
    if isinstance(owner, Record) and name != "_replace":
        return owner.member(name)
    if name in ("size", "shape"):
        trail.note("library", name)
        return SIZE
    return owner if name == "T" else Library(name[:LONGEST_NAME], (owner,))


def _part(owner: Value, index: Value, trail: Trail) -> Value:
    if isinstance(owner, dict):
        return owner.get(key_of(index, trail))
    if isinstance(owner, Record):
        owner = list(items(owner, trail))
    if not isinstance(owner, list):
        return owner
    if isinstance(index, slice):
        return list(items(owner[index.start : index.stop : index.step or None], trail))
    if isinstance(index, list):
        return [_part(owner, each, trail) for each in items(index, trail)]
    place = position(index, owner)
    return number(owner, trail) if place is None else owner[place]


def _compared(relation: str, left: Value, right: Value, trail: Trail) -> bool:
    if relation in ("In", "NotIn"):
        key = key_of(left, trail)
        return any(key == key_of(e, trail) for e in items(right, trail)) == (relation == "In")
    if relation in ("Is", "IsNot") or isinstance(left, str | None) or isinstance(right, str | None):
        same = left == right if isinstance(left, str) else left is right
        return same == (relation in ("Is", "Eq"))
    return trail.holds(relation, number(left, trail), number(right, trail))
