"""The value of an expression, and the binding of a target to one."""

import ast
from collections.abc import Callable, Iterator, Sequence

from worker.similarity.symbolic.library import call
from worker.similarity.symbolic.symbols import INFINITY, SIZE, component, operate, symbol, whole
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
    scope.trail.step()
    # Nine nodes in ten are of these kinds, and `match` is slow.
    if type(node) is ast.Name:
        names = scope.names if node.id in scope.names else scope.holder(node.id)
        return names[node.id] if node.id in names else Library(node.id[:LONGEST_NAME])
    if type(node) is ast.BinOp:
        return _binary(node, scope)
    if type(node) is ast.Call:
        return _called(node, scope)
    if type(node) is ast.Attribute:
        return _attribute(value_of(node.value, scope), node.attr, scope.at(node))
    if type(node) is ast.Constant:
        if isinstance(value := node.value, bool) or not isinstance(value, int | float):
            return value if isinstance(value, bool | str) else None
        return scope.at(node).note_constant(complex(min(value, INFINITY.real)))
    return _other(node, scope)


def _binary(node: ast.BinOp, scope: Scope) -> Value:
    before = len(met := scope.trail.legs[-1].met)
    left, right = value_of(node.left, scope), value_of(node.right, scope)
    value = combined(type(node.op).__name__, left, right, scope.at(node))
    if isinstance(value, complex) and not value.imag and _is_literal(node):
        del met[before:]  # 10**-8 is 1e-8, and (5**0.5 - 1) / 2 is one constant.
        scope.trail.note_constant(value)
    return value


def _called(node: ast.Call, scope: Scope) -> Value:
    called, given = value_of(node.func, scope), _listed(node.args, scope)
    named: dict[str, Value] = {}
    for keyword in node.keywords:
        value = value_of(keyword.value, scope)
        if keyword.arg or isinstance(value, dict):
            named |= {keyword.arg: value} if keyword.arg else value
    result = call(called, given, named, scope.at(node))
    if result is None and isinstance(called, Function):
        # A helper that returns nothing works on its arrays in place.
        for argument, old, new in zip(node.args, given, scope.trail.left, strict=False):
            if new is not old and isinstance(new, complex):
                bind(argument, new, scope)
    return result


def _other(node: ast.expr, scope: Scope) -> Value:
    trail = scope.trail
    match node:
        case ast.Compare(left, operators, others):
            first = value_of(left, scope)
            for relation, other in zip(operators, others, strict=True):
                second = value_of(other, scope)
                if not compared(type(relation).__name__, first, second, scope.at(other)):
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
        case ast.ListComp(part, loops) | ast.GeneratorExp(part, loops) | ast.SetComp(part, loops):
            made = (value_of(part, each) for each in _turns(loops, scope.inner(scope.caller)))
            return made if isinstance(node, ast.GeneratorExp) else list(made)
        case ast.DictComp(key, part, loops):
            turns = _turns(loops, scope.inner(scope.caller))
            return {key_of(value_of(key, each), trail): value_of(part, each) for each in turns}
        case ast.JoinedStr(parts):
            _listed([e.value for e in parts if isinstance(e, ast.FormattedValue)], scope)
    return symbol(type(node).__name__)


def _is_literal(node: ast.expr) -> bool:
    match node:
        case ast.BinOp(left, _, right):
            return _is_literal(right) and _is_literal(left)
        case ast.UnaryOp(_, inner) | ast.Call(_, [inner]):
            return _is_literal(inner)
    return isinstance(node, ast.Constant)


def holds(test: ast.expr, scope: Scope) -> bool:
    value = value_of(test, scope)
    # `while 1` is `while True`.
    return bool(value) if isinstance(test, ast.Constant) else truth(value, scope.at(test))


def combined(operator: str, left: Value, right: Value, trail: Trail) -> Value:
    if type(left) is list:
        if operator == "Add" and type(right) is list:
            return [*items(left, trail), *items(right, trail)]
        if operator == "Mult" and left and (times := 1 if right is SIZE else whole(right)):
            return [each for _ in range(times) for each in items(left, trail)]
    left, right = number(left, trail), number(right, trail)
    result = operate(operator, left, right)
    if operator in ("Mult", "Div") and result.imag and not (left.imag and right.imag):
        return result  # The constant is noted already, and could as well stand elsewhere.
    return trail.note_formula(result)


def bind(target: ast.expr, value: Value, scope: Scope) -> None:
    scope.trail.step()
    match target:
        case ast.Name():
            name = target.id
            (scope.holder(name) if name in scope.outer else scope.names)[name] = value
        case ast.Tuple(targets) | ast.List(targets):
            parts = list(items(value, scope.trail))
            for k, each in enumerate(targets):
                if isinstance(each, ast.Starred) and len(parts) >= len(targets) - 1:
                    rest = slice(k, k + len(parts) - len(targets) + 1)
                    parts[rest] = [parts[rest]]
            if len(parts) != len(targets):
                joined = number(parts, scope.trail)
                parts = [component(joined, k) for k in range(len(targets))]
            for each, part in zip(targets, parts, strict=True):
                bind(each.value if isinstance(each, ast.Starred) else each, part, scope)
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
            # Not by a mask that does not hold; and the first component stands for all.
            elif key is not False and (key is True or not whole(key)):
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
        return SIZE
    if name == "I":
        return call(Library("inv"), [owner], {}, trail)
    return owner if name in ("T", "A", "A1") else Library(name[:LONGEST_NAME], (owner,))


def _part(owner: Value, index: Value, trail: Trail) -> Value:
    if isinstance(owner, dict):
        return owner.get(key_of(index, trail))
    if isinstance(owner, Record):
        owner = list(items(owner, trail))
    if not isinstance(owner, list):
        return component(owner, whole(index) or 0) if isinstance(owner, complex) else owner
    if isinstance(index, slice):
        return list(items(owner[index.start : index.stop : index.step or None], trail))
    if isinstance(index, list):
        return [_part(owner, each, trail) for each in items(index, trail)]
    place = position(index, owner)
    return number(owner, trail) if place is None else owner[place]


def compared(relation: str, left: Value, right: Value, trail: Trail) -> bool:
    if relation in ("In", "NotIn"):
        key = key_of(left, trail)
        return any(key == key_of(e, trail) for e in items(right, trail)) == (relation == "In")
    if relation in ("Is", "IsNot") or isinstance(left, str | None) or isinstance(right, str | None):
        same = left == right if isinstance(left, str) else left is right
        return same == (relation in ("Is", "Eq"))
    return trail.holds(relation, number(left, trail), number(right, trail))
